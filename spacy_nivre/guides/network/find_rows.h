/* `find_cells` of inputs.pxd in 512-bit vectors, for networks of the usual sizes. */
#include <stdint.h>

#include "cpu.h"

#define PLAN_FEATURES 64
#define PLAN_HASHED 16
#define PLAN_ARITY 4

/* The templates by lane. A spare lane, or a spare term, is all zeros. */
typedef struct {
    uint32_t features[PLAN_FEATURES], lasts[PLAN_FEATURES], first_rows[PLAN_FEATURES];
    uint32_t terms[PLAN_ARITY][PLAN_HASHED], first_cells[PLAN_HASHED];
    uint64_t multipliers[PLAN_ARITY][PLAN_HASHED], shifts[PLAN_HASHED];
    int n_direct, arity;
} Plan;

#ifdef IS_X86
#define has_wide_vectors() (instructions() == AVX512)

FOR_AVX512 INLINED __m512i picked(const __m512i *values, const uint32_t *features) {
    const __m512i places = _mm512_loadu_si512(features);
    return _mm512_mask_blend_epi32(_mm512_test_epi32_mask(places, _mm512_set1_epi32(32)),
                                   _mm512_permutex2var_epi32(values[0], places, values[1]),
                                   _mm512_permutex2var_epi32(values[2], places, values[3]));
}

/* It reads PLAN_FEATURES values, and writes up to PLAN_FEATURES + PLAN_HASHED rows. */
FOR_AVX512 static void follow_plan(const Plan *plan, const uint32_t *given, uint32_t *rows) {
    __m512i values[4], keys[2] = {_mm512_setzero_si512(), _mm512_setzero_si512()};
    for (int i = 0; i < 4; i++) values[i] = _mm512_loadu_si512(given + 16 * i);
    for (int i = 0; i < plan->n_direct; i += 16) {
        const __m512i own = _mm512_min_epu32(picked(values, plan->features + i),
                                             _mm512_loadu_si512(plan->lasts + i));
        _mm512_storeu_si512(rows + i, _mm512_add_epi32(own, _mm512_loadu_si512(plan->first_rows + i)));
    }
    for (int term = 0; term < plan->arity; term++) {
        const __m512i own = picked(values, plan->terms[term]);
        const __m256i halves[2] = {_mm512_castsi512_si256(own), _mm512_extracti64x4_epi64(own, 1)};
        for (int half = 0; half < 2; half++) {
            const __m512i multipliers = _mm512_loadu_si512(plan->multipliers[term] + 8 * half);
            keys[half] = _mm512_add_epi64(
                keys[half], _mm512_mullo_epi64(_mm512_cvtepu32_epi64(halves[half]), multipliers));
        }
    }
    for (int half = 0; half < 2; half++) {
        const __m256i cells = _mm512_cvtepi64_epi32(
            _mm512_srlv_epi64(keys[half], _mm512_loadu_si512(plan->shifts + 8 * half)));
        const __m256i firsts = _mm256_loadu_si256((const __m256i *)plan->first_cells + half);
        _mm256_storeu_si256((__m256i *)(rows + plan->n_direct) + half, _mm256_add_epi32(cells, firsts));
    }
}
#else
#define has_wide_vectors() 0
#define follow_plan(plan, given, rows) ((void)0)
#endif
