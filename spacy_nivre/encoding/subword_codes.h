/* The inner loops of subwords.pyx. */
#include <stdint.h>

#include "cpu.h"

/* The first place of a value from `start` to before `end`, or -1. There are `size` values. */
static inline int find_among(const uint32_t *values, int start, int end, int size, uint32_t value) {
#if defined(IS_X86) && defined(__GNUC__)
    if (end - start <= 8 && start + 8 <= size) { /* with no loop, whose end would be mispredicted */
        const __m128i *eight = (const __m128i *)(values + start), wanted = _mm_set1_epi32(value);
        const __m128i same = _mm_packs_epi32(_mm_cmpeq_epi32(_mm_loadu_si128(eight), wanted),
                                             _mm_cmpeq_epi32(_mm_loadu_si128(eight + 1), wanted));
        const int place = start + __builtin_ctz(_mm_movemask_epi8(same) | 1 << 16) / 2;
        return place < end ? place : -1;
    }
#endif
    for (int place = start; place < end; place++)
        if (values[place] == value) return place;
    return -1;
}

/* Adds the numbers that each byte of a code stands for. */
static inline void add_levels(float *__restrict vector, const float *__restrict levels,
                              const uint8_t *code, int size, int per_byte) {
    for (int i = 0; i < size; i++) {
        if (per_byte == 4) /* as one vector */
            for (int j = 0; j < 4; j++) vector[4 * i + j] += levels[4 * code[i] + j];
        else
            for (int j = 0; j < per_byte; j++) vector[per_byte * i + j] += levels[per_byte * code[i] + j];
    }
}
