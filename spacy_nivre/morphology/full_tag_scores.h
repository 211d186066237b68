/* Scores the full tags of one coarse tag for 16 words at once, a word in each lane of a vector. */
#include <stdint.h>

#include "cpu.h"

#define WORD_LANES 16

/* `scores` has a row of lanes for each part. Writes each lane's first best full tag. */
INLINED void best_full_tags_body(const float *scores, const int32_t *starts, const int32_t *parts,
                                 const float *biases, int first, int end, int32_t *chosen) {
#if defined(__GNUC__) || defined(__clang__)
    /* Spelt out, so that the sums stay in registers. */
    typedef float Floats __attribute__((vector_size(32), may_alias, aligned(4)));
    typedef int32_t Numbers __attribute__((vector_size(32), may_alias, aligned(4)));
    Floats highest[2] = {{0}};
    Numbers best[2] = {{0}};
    for (int tag = first; tag < end; tag++) {
        Floats total[2] = {(Floats){0} + biases[tag], (Floats){0} + biases[tag]};
        for (int i = starts[tag]; i < starts[tag + 1]; i++)
            for (int half = 0; half < 2; half++) total[half] += ((const Floats *)scores)[2 * parts[i] + half];
        for (int half = 0; half < 2; half++) {
            const Numbers wins = (total[half] > highest[half]) | -(tag == first);
            highest[half] = (Floats)(((Numbers)total[half] & wins) | ((Numbers)highest[half] & ~wins));
            best[half] = (tag & wins) | (best[half] & ~wins);
        }
    }
    memcpy(chosen, best, sizeof best);
#else
    float highest[WORD_LANES], total[WORD_LANES];
    for (int tag = first; tag < end; tag++) {
        for (int lane = 0; lane < WORD_LANES; lane++) total[lane] = biases[tag];
        for (int i = starts[tag]; i < starts[tag + 1]; i++)
            for (int lane = 0; lane < WORD_LANES; lane++) total[lane] += scores[parts[i] * WORD_LANES + lane];
        for (int lane = 0; lane < WORD_LANES; lane++)
            if (tag == first || total[lane] > highest[lane]) highest[lane] = total[lane], chosen[lane] = tag;
    }
#endif
}
VECTORIZED(best_full_tags,
           (const float *scores, const int32_t *starts, const int32_t *parts, const float *biases,
            int first, int end, int32_t *chosen),
           (scores, starts, parts, biases, first, end, chosen))
