/* A trained network's two layers, in integers. Widths are multiples of 32. */
#ifndef SPACY_NIVRE_LAYERS_H
#define SPACY_NIVRE_LAYERS_H

#include <stddef.h>
#include <stdint.h>

#include "cpu.h"
#include "prefetch.h"

#define MOST_ACTIVE 4095 /* so that a sum of products fits in 32 bits */

#define RUN_OF_UNITS 32

/* A weight is a byte, 128 above its value. Two bytes are added as one number, and the high one
 * also by itself, which gives both sums without widening either. The low bytes' units come first
 * in each run of 32. */
static void plain_hidden_layer(const uint8_t *table, size_t width, const uint32_t *rows, int n_rows,
                               int16_t *hidden) {
    for (size_t start = 0; start < width; start += RUN_OF_UNITS) {
        uint16_t both[16] = {0}, high[16] = {0}, pairs[16];
        for (int i = 0; i < n_rows; i++) {
            memcpy(pairs, table + rows[i] * width + start, RUN_OF_UNITS);
            for (int j = 0; j < 16; j++) both[j] += pairs[j], high[j] += pairs[j] >> 8;
        }
        for (int j = 0; j < RUN_OF_UNITS; j++) {
            const uint16_t raised = j < 16 ? both[j] - (high[j] << 8) : high[j - 16];
            const int16_t sum = (int16_t)(uint16_t)(raised - 128 * n_rows);
            hidden[start + j] = sum < 0 ? 0 : sum < MOST_ACTIVE ? sum : MOST_ACTIVE;
        }
    }
}

#ifdef IS_X86
#define EACH_PART ALL_UNROLLED for (int part = 0; part < n_parts; part++)

FOR_AVX2 INLINED void store_run(__m256i both, __m256i high, int n_rows, int16_t *hidden) {
    const __m256i raised[2] = {_mm256_sub_epi16(both, _mm256_slli_epi16(high, 8)), high};
    for (int half = 0; half < 2; half++) {
        __m256i sums = _mm256_sub_epi16(raised[half], _mm256_set1_epi16((short)(128 * n_rows)));
        sums = _mm256_max_epi16(sums, _mm256_setzero_si256());
        sums = _mm256_min_epi16(sums, _mm256_set1_epi16(MOST_ACTIVE));
        _mm256_storeu_si256((__m256i *)hidden + half, sums);
    }
}

FOR_AVX2 INLINED void sum_runs_avx2(const uint8_t *table, size_t width, const uint32_t *rows,
                                    int n_rows, const int n_parts, int16_t *hidden) {
    __m256i both[4], high[4];
    EACH_PART both[part] = high[part] = _mm256_setzero_si256();
    for (int i = 0; i < n_rows; i++) EACH_PART {
        const __m256i pairs = _mm256_loadu_si256((const __m256i *)(table + rows[i] * width) + part);
        both[part] = _mm256_add_epi16(both[part], pairs);
        high[part] = _mm256_add_epi16(high[part], _mm256_srli_epi16(pairs, 8));
    }
    EACH_PART store_run(both[part], high[part], n_rows, hidden + part * RUN_OF_UNITS);
}

FOR_AVX2 static void hidden_layer_avx2(const uint8_t *table, size_t width, const uint32_t *rows,
                                       int n_rows, int16_t *hidden) {
    size_t done = 0;
    for (; done + 128 <= width; done += 128)
        sum_runs_avx2(table + done, width, rows, n_rows, 4, hidden + done);
    if (width - done == 96) sum_runs_avx2(table + done, width, rows, n_rows, 3, hidden + done);
    if (width - done == 64) sum_runs_avx2(table + done, width, rows, n_rows, 2, hidden + done);
    if (width - done == 32) sum_runs_avx2(table + done, width, rows, n_rows, 1, hidden + done);
}

FOR_AVX512 INLINED void sum_runs_512(const uint8_t *table, const int n_parts, const uint32_t *rows,
                                     int n_rows, int16_t *hidden) {
    __m512i both[2], high[2];
    EACH_PART both[part] = high[part] = _mm512_setzero_si512();
    UNROLLED for (int i = 0; i < n_rows; i++) EACH_PART {
        const __m512i pairs = _mm512_loadu_si512(table + ((size_t)rows[i] * n_parts + part) * 64);
        both[part] = _mm512_add_epi16(both[part], pairs);
        high[part] = _mm512_add_epi16(high[part], _mm512_srli_epi16(pairs, 8));
    }
    EACH_PART {
        const __m512i raised[2] = {_mm512_sub_epi16(both[part], _mm512_slli_epi16(high[part], 8)),
                                   high[part]};
        const __m512i runs[2] = {_mm512_shuffle_i32x4(raised[0], raised[1], 0x44),
                                 _mm512_shuffle_i32x4(raised[0], raised[1], 0xEE)};
        for (int run = 0; run < 2; run++) {
            __m512i sums = _mm512_sub_epi16(runs[run], _mm512_set1_epi16((short)(128 * n_rows)));
            sums = _mm512_max_epi16(sums, _mm512_setzero_si512());
            sums = _mm512_min_epi16(sums, _mm512_set1_epi16(MOST_ACTIVE));
            _mm512_storeu_si512(hidden + (2 * part + run) * RUN_OF_UNITS, sums);
        }
    }
}

FOR_AVX512 static void hidden_layer_512(const uint8_t *table, size_t width, const uint32_t *rows,
                                        int n_rows, int16_t *hidden) {
    if (width == 128) sum_runs_512(table, 2, rows, n_rows, hidden);
    else if (width == 64) sum_runs_512(table, 1, rows, n_rows, hidden);
    else hidden_layer_avx2(table, width, rows, n_rows, hidden);
}
#endif

static inline void hidden_layer(const uint8_t *table, size_t width, const uint32_t *rows,
                                int n_rows, int16_t *hidden) {
#ifdef IS_X86
    if (instructions() == AVX512) hidden_layer_512(table, width, rows, n_rows, hidden);
    else if (instructions() >= AVX2) hidden_layer_avx2(table, width, rows, n_rows, hidden);
    else
#endif
        plain_hidden_layer(table, width, rows, n_rows, hidden);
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

#ifdef IS_X86
#define EACH_OF_FOUR ALL_UNROLLED for (size_t i = 0; i < 4; i++)

/* The highest sum so far in each of four lanes, and the first class of the four that had it. */
typedef struct {
    __m128i highest, firsts;
} Leaders;

FOR_AVX2 INLINED void note_four(Leaders *leaders, __m128i four, int first, int32_t *sums) {
    _mm_storeu_si128((__m128i *)(sums + first), four);
    const __m128i wins = _mm_cmpgt_epi32(four, leaders->highest);
    leaders->firsts = _mm_blendv_epi8(leaders->firsts, _mm_set1_epi32(first), wins);
    leaders->highest = _mm_max_epi32(leaders->highest, four);
}

/* Of the lanes that tie for the top, the first class wins. */
FOR_AVX2 INLINED int winner(const Leaders *leaders) {
    __m128i top = _mm_max_epi32(leaders->highest, _mm_shuffle_epi32(leaders->highest, 0x4E));
    top = _mm_max_epi32(top, _mm_shuffle_epi32(top, 0xB1));
    __m128i firsts = _mm_add_epi32(leaders->firsts, _mm_setr_epi32(0, 1, 2, 3));
    firsts = _mm_or_si128(firsts, _mm_cmpgt_epi32(top, leaders->highest));
    firsts = _mm_min_epu32(firsts, _mm_shuffle_epi32(firsts, 0x4E));
    return _mm_cvtsi128_si32(_mm_min_epu32(firsts, _mm_shuffle_epi32(firsts, 0xB1)));
}

/* Four classes at a time share the additions across a vector's lanes. */
FOR_AVX2 INLINED int outputs_avx2(const int16_t *hidden, const int16_t *weights, const size_t width,
                                  int size, int32_t *sums) {
    const size_t parts = width / 16;
    const __m256i *row = (const __m256i *)weights;
    Leaders leaders = {_mm_set1_epi32(INT32_MIN), _mm_setzero_si128()};
    for (int done = 0; done < size; done += 4, row += 4 * parts) {
        __m256i total[4];
        EACH_OF_FOUR total[i] = _mm256_setzero_si256();
        for (size_t part = 0; part < parts; part++) {
            const __m256i units = _mm256_loadu_si256((const __m256i *)hidden + part);
            EACH_OF_FOUR {
                const __m256i own = _mm256_loadu_si256(row + i * parts + part);
                total[i] = _mm256_add_epi32(total[i], _mm256_madd_epi16(units, own));
            }
        }
        const __m256i all = _mm256_hadd_epi32(_mm256_hadd_epi32(total[0], total[1]),
                                              _mm256_hadd_epi32(total[2], total[3]));
        const __m128i low = _mm256_castsi256_si128(all), high = _mm256_extracti128_si256(all, 1);
        note_four(&leaders, _mm_add_epi32(low, high), done, sums);
    }
    return winner(&leaders);
}

FOR_AVX512 INLINED int outputs_512(const int16_t *hidden, const int16_t *weights,
                                   const size_t width, int size, int32_t *sums) {
    Leaders leaders = {_mm_set1_epi32(INT32_MIN), _mm_setzero_si128()};
    for (int done = 0; done < size; done += 4, weights += 4 * width) {
        __m512i total[4];
        EACH_OF_FOUR total[i] = _mm512_setzero_si512();
        for (size_t start = 0; start < width; start += 32) {
            const __m512i units = _mm512_loadu_si512(hidden + start);
            EACH_OF_FOUR total[i] =
                _mm512_dpwssd_epi32(total[i], units, _mm512_loadu_si512(weights + i * width + start));
        }
        const __m512i ab = _mm512_add_epi32(_mm512_unpacklo_epi32(total[0], total[1]),
                                            _mm512_unpackhi_epi32(total[0], total[1]));
        const __m512i cd = _mm512_add_epi32(_mm512_unpacklo_epi32(total[2], total[3]),
                                            _mm512_unpackhi_epi32(total[2], total[3]));
        const __m512i all =
            _mm512_add_epi32(_mm512_unpacklo_epi64(ab, cd), _mm512_unpackhi_epi64(ab, cd));
        const __m256i half =
            _mm256_add_epi32(_mm512_castsi512_si256(all), _mm512_extracti64x4_epi64(all, 1));
        const __m128i low = _mm256_castsi256_si128(half), high = _mm256_extracti128_si256(half, 1);
        note_four(&leaders, _mm_add_epi32(low, high), done, sums);
    }
    return winner(&leaders);
}

/* With a constant width, the compiler keeps the hidden layer in registers. */
#define DEFINE_OUTPUT_LAYER(name, target, outputs)                                                 \
    target static int name(const int16_t *hidden, const int16_t *weights, size_t width, int size,  \
                           int32_t *sums) {                                                        \
        if (width == 128) return outputs(hidden, weights, 128, size, sums);                        \
        if (width == 64) return outputs(hidden, weights, 64, size, sums);                          \
        return outputs(hidden, weights, width, size, sums);                                        \
    }

DEFINE_OUTPUT_LAYER(output_layer_avx2, FOR_AVX2, outputs_avx2)
DEFINE_OUTPUT_LAYER(output_layer_512, FOR_AVX512, outputs_512)
#endif

/* Writes the sums of `size` classes, a multiple of 4, and returns the first of the highest. */
static inline int output_layer(const int16_t *hidden, const int16_t *weights, size_t width,
                               int size, int32_t *sums) {
#ifdef IS_X86
    if (instructions() == AVX512) return output_layer_512(hidden, weights, width, size, sums);
    if (instructions() >= AVX2) return output_layer_avx2(hidden, weights, width, size, sums);
#endif
    sums[0] = 0;
    plain_products(hidden, weights, width, size, sums);
    return plain_highest(sums, size);
}

#endif
