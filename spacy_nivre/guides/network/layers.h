/* A trained network's two layers, in integers. Widths are multiples of 32. */
#ifndef SPACY_NIVRE_LAYERS_H
#define SPACY_NIVRE_LAYERS_H

#include <stddef.h>
#include <stdint.h>

#include "prefetch.h"

#define MOST_ACTIVE 4095 /* so that a sum of products fits in 32 bits */

#if defined(__GNUC__)
#define INLINED static inline __attribute__((always_inline))
#else
#define INLINED static inline
#endif

/* A weight is a byte, 128 above its value. Two bytes are added as one number, and the high one
 * also by itself, which gives both sums without widening either. The low bytes' units come first
 * in each run of 32. */
INLINED void sum_run(const uint8_t *table, size_t width, const uint32_t *rows, int n_rows,
                     const int size, int16_t *hidden) {
#if defined(__GNUC__)
    /* Spelt out, so that the sums stay in registers. */
    typedef uint16_t Pairs __attribute__((vector_size(32), may_alias, aligned(1)));
    Pairs both[4] = {{0}}, high[4] = {{0}};
    for (int i = 0; i < n_rows; i++) {
        const Pairs *row = (const Pairs *)(table + rows[i] * width);
        for (int part = 0; part < size / 32; part++) {
            both[part] += row[part];
            high[part] += row[part] >> 8;
        }
    }
    for (int part = 0; part < size / 32; part++) {
        ((Pairs *)hidden)[2 * part] = both[part] - (high[part] << 8);
        ((Pairs *)hidden)[2 * part + 1] = high[part];
    }
#else
    for (int j = 0; j < size; j++) {
        const uint8_t *column = table + (j & ~31) + 2 * (j & 15) + (j >> 4 & 1);
        uint16_t sum = 0;
        for (int i = 0; i < n_rows; i++) sum += column[rows[i] * width];
        hidden[j] = (int16_t)sum;
    }
#endif
    const uint16_t offset = (uint16_t)(128 * n_rows);
    for (int j = 0; j < size; j++) {
        int16_t sum = (int16_t)((uint16_t)hidden[j] - offset);
        sum = sum > 0 ? sum : 0;
        hidden[j] = sum < MOST_ACTIVE ? sum : MOST_ACTIVE;
    }
}

ANY_CPU static void hidden_layer(const uint8_t *table, size_t width, const uint32_t *rows,
                                 int n_rows, int16_t *hidden) {
    size_t done = 0;
    for (; done + 128 <= width; done += 128)
        sum_run(table + done, width, rows, n_rows, 128, hidden + done);
    if (width - done == 96) sum_run(table + done, width, rows, n_rows, 96, hidden + done);
    if (width - done == 64) sum_run(table + done, width, rows, n_rows, 64, hidden + done);
    if (width - done == 32) sum_run(table + done, width, rows, n_rows, 32, hidden + done);
}

static void plain_products(const int16_t *hidden, const int16_t *weights, size_t width, int size,
                           int32_t *sums) {
    for (int i = 0; i < size; i++, weights += width) {
        int32_t sum = 0;
        for (size_t j = 0; j < width; j++) sum += hidden[j] * weights[j];
        sums[i] = sum;
    }
}

static inline int plain_highest(const int32_t *sums, int size) {
    int best = 0;
    int32_t highest = sums[0];
    for (int i = 1; i < size; i++) {
        best += (i - best) & -(sums[i] > highest);
        highest = sums[i] > highest ? sums[i] : highest;
    }
    return best;
}

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>

/* Four classes at a time share the additions across a vector's lanes. */
__attribute__((target("avx2"), always_inline)) static inline int in_fours_of_width(
    const int16_t *hidden, const int16_t *weights, const size_t width, int size, int32_t *sums) {
    const size_t parts = width / 16;
    const __m256i *row = (const __m256i *)weights;
    __m128i highest = _mm_set1_epi32(INT32_MIN), firsts = _mm_setzero_si128();
    for (int done = 0; done < size; done += 4, row += 4 * parts) {
        __m256i total[4] = {{0}};
        for (size_t part = 0; part < parts; part++) {
            const __m256i units = _mm256_loadu_si256((const __m256i *)hidden + part);
            for (size_t i = 0; i < 4; i++) {
                const __m256i own = _mm256_loadu_si256(row + i * parts + part);
                total[i] = _mm256_add_epi32(total[i], _mm256_madd_epi16(units, own));
            }
        }
        const __m256i all = _mm256_hadd_epi32(_mm256_hadd_epi32(total[0], total[1]),
                                              _mm256_hadd_epi32(total[2], total[3]));
        const __m128i four =
            _mm_add_epi32(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1));
        _mm_storeu_si128((__m128i *)(sums + done), four);
        firsts = _mm_blendv_epi8(firsts, _mm_set1_epi32(done), _mm_cmpgt_epi32(four, highest));
        highest = _mm_max_epi32(highest, four);
    }
    /* Each lane has its own best. Of those that tie for the top, the first class wins. */
    __m128i top = _mm_max_epi32(highest, _mm_shuffle_epi32(highest, 0x4E));
    top = _mm_max_epi32(top, _mm_shuffle_epi32(top, 0xB1));
    firsts = _mm_add_epi32(firsts, _mm_setr_epi32(0, 1, 2, 3));
    firsts = _mm_or_si128(firsts, _mm_cmpgt_epi32(top, highest));
    firsts = _mm_min_epu32(firsts, _mm_shuffle_epi32(firsts, 0x4E));
    return _mm_cvtsi128_si32(_mm_min_epu32(firsts, _mm_shuffle_epi32(firsts, 0xB1)));
}

/* With a constant width, the compiler keeps the hidden layer in registers. */
__attribute__((target("avx2"), unused)) static int in_fours(
    const int16_t *hidden, const int16_t *weights, size_t width, int size, int32_t *sums) {
    if (width == 128) return in_fours_of_width(hidden, weights, 128, size, sums);
    if (width == 64) return in_fours_of_width(hidden, weights, 64, size, sums);
    return in_fours_of_width(hidden, weights, width, size, sums);
}
#endif

/* Writes the sums of `size` classes, a multiple of 4, and returns the first of the highest. */
static inline int output_layer(const int16_t *hidden, const int16_t *weights, size_t width,
                               int size, int32_t *sums) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) return in_fours(hidden, weights, width, size, sums);
#endif
    sums[0] = 0;
    plain_products(hidden, weights, width, size, sums);
    return plain_highest(sums, size);
}

#endif
