/* Products of byte signals and 8-bit weights, in plain C, AVX2, VNNI and NEON.
 *
 * The sums are whole numbers, so all give the same results. */
#ifndef SPACY_NIVRE_PRODUCTS_H
#define SPACY_NIVRE_PRODUCTS_H

#include <stdint.h>
#include <string.h>

#include "cells.h"
#include "prefetch.h"

#define TILE_ROWS 4
#define TILE_OUTPUTS 16

typedef struct {
    const int8_t *weights; /* by tile of outputs, then by four inputs, then by output */
    const int32_t *starts; /* what each sum starts from, which cancels SIGNAL_ZERO */
    const float *scales;
    int n_inputs, n_outputs;
} Matrix;

typedef struct {
    const uint8_t *signals;
    const float *base; /* is added to the products; it may be `sums` */
    float *sums;
} Row;

typedef void (*Multiply)(const Matrix *, const Row *, int n_rows);

static void multiply_plain(const Matrix *matrix, const Row *rows, int n_rows) {
    for (int r = 0; r < n_rows; r++) {
        const int8_t *weight = matrix->weights;
        for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {
            int32_t parts[4 * TILE_OUTPUTS] = {0};
            for (int k = 0; k < matrix->n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {
                uint8_t signals[4 * TILE_OUTPUTS];
                for (int j = 0; j < TILE_OUTPUTS; j++) memcpy(signals + 4 * j, rows[r].signals + k, 4);
                for (int j = 0; j < 4 * TILE_OUTPUTS; j++) parts[j] += (int16_t)(signals[j] * weight[j]);
            }
            for (int j = 0; j < TILE_OUTPUTS; j++) {
                const int32_t *part = parts + 4 * j;
                int32_t sum = matrix->starts[first + j] + part[0] + part[1] + part[2] + part[3];
                rows[r].sums[first + j] =
                    (float)sum * matrix->scales[first + j] + rows[r].base[first + j];
            }
        }
    }
}

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>

#define LOAD(address) _mm256_loadu_si256((const __m256i *)(address))
#define FOUR_SIGNALS(address) _mm256_broadcastd_epi32(_mm_loadu_si32(address))
#define STORE(sum, row, at)                                                                        \
    _mm256_storeu_ps(                                                                              \
        (row).sums + (at),                                                                         \
        _mm256_add_ps(                                                                             \
            _mm256_mul_ps(_mm256_cvtepi32_ps(sum), _mm256_loadu_ps(matrix->scales + (at))),        \
            _mm256_loadu_ps((row).base + (at))))

/* One body for each number of rows, so that the sums stay in registers. */
#define MULTIPLY_ROWS(N, ADD_PRODUCTS)                                                             \
    for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {                        \
        __m256i low[N], high[N];                                                                   \
        for (int r = 0; r < N; r++)                                                                \
            low[r] = LOAD(matrix->starts + first), high[r] = LOAD(matrix->starts + first + 8);     \
        for (int k = 0; k < n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {                        \
            __m256i low_weights = LOAD(weight), high_weights = LOAD(weight + 32);                  \
            for (int r = 0; r < N; r++) {                                                          \
                __m256i signals = FOUR_SIGNALS(rows[r].signals + k);                               \
                low[r] = ADD_PRODUCTS(low[r], signals, low_weights);                               \
                high[r] = ADD_PRODUCTS(high[r], signals, high_weights);                            \
            }                                                                                      \
        }                                                                                          \
        for (int r = 0; r < N; r++)                                                                \
            STORE(low[r], rows[r], first), STORE(high[r], rows[r], first + 8);                     \
    }

#define DEFINE_MULTIPLY(name, instructions, ADD_PRODUCTS)                                          \
    __attribute__((target(instructions))) static void name(const Matrix *matrix, const Row *rows,  \
                                                           int n_rows) {                           \
        const int8_t *weight = matrix->weights;                                                    \
        const int n_inputs = matrix->n_inputs;                                                     \
        if (n_rows == 4) MULTIPLY_ROWS(4, ADD_PRODUCTS)                                            \
        if (n_rows == 3) MULTIPLY_ROWS(3, ADD_PRODUCTS)                                            \
        if (n_rows == 2) MULTIPLY_ROWS(2, ADD_PRODUCTS)                                            \
        if (n_rows == 1) MULTIPLY_ROWS(1, ADD_PRODUCTS)                                            \
    }

#define ADD_PRODUCTS_AVX2(sum, signals, weights)                                                   \
    _mm256_add_epi32(                                                                              \
        sum, _mm256_madd_epi16(_mm256_maddubs_epi16(signals, weights), _mm256_set1_epi16(1)))

#define ADD_SHORT_PRODUCTS(sum, signals, weights)                                                  \
    _mm256_add_epi32(sum, _mm256_madd_epi16(signals, weights))

DEFINE_MULTIPLY(multiply_shorts, "avx2", ADD_SHORT_PRODUCTS)
DEFINE_MULTIPLY(multiply_avx2, "avx2", ADD_PRODUCTS_AVX2)
DEFINE_MULTIPLY(multiply_vnni, "avx2,avx512vl,avx512vnni", _mm256_dpbusd_epi32)
#if !defined(__clang__) && __GNUC__ >= 11
#define HAS_AVX_VNNI /* the same instruction, on CPUs with no AVX-512 */
DEFINE_MULTIPLY(multiply_avx_vnni, "avx2,avxvnni", _mm256_dpbusd_avx_epi32)
#endif
#endif

#if defined(__aarch64__) || defined(_M_ARM64)
#define HAS_NEON
#include "products_neon.h"
#endif

/* 0 is plain C, 1 is AVX2, 2 is VNNI and 3 is NEON. NULL if this CPU lacks the instructions. */
static inline Multiply multiply_with(int instructions) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (instructions == 1 && __builtin_cpu_supports("avx2")) return multiply_avx2;
    if (instructions == 2 && __builtin_cpu_supports("avx512vnni") &&
        __builtin_cpu_supports("avx512vl"))
        return multiply_vnni;
#ifdef HAS_AVX_VNNI
    if (instructions == 2 && __builtin_cpu_supports("avxvnni")) return multiply_avx_vnni;
#endif
#endif
#ifdef HAS_NEON
    if (instructions == 3) return multiply_neon;
#endif
    return instructions == 0 ? multiply_plain : NULL;
}

/* For signals and weights of two bytes each. `n_inputs` counts bytes. NULL without AVX2. */
static inline Multiply multiply_shorts_with(void) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) return multiply_shorts;
#endif
    return NULL;
}

ANY_CPU static inline void round_to_shorts(const float *values, float factor, int16_t *shorts,
                                    size_t size) {
    /* The conversion drops the fraction, so the numbers are lifted above zero for it. */
    for (size_t i = 0; i < size; i++)
        shorts[i] = (int16_t)((int32_t)(values[i] * factor + 32768.5f) - 32768);
}

#endif
