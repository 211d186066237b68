/* Scores the bundles of one coarse tag for 16 words at once, a word in each lane of a vector. */
#include <stdint.h>

#include "cpu.h"

#define WORD_LANES 16

/* `scores` has a row of lanes for each part. Writes each lane's first best bundle. */
INLINED void best_bundles_body(const float *scores, const int32_t *starts, const int32_t *parts,
                               const float *biases, int first, int end, int32_t *chosen) {
#if defined(__GNUC__) || defined(__clang__)
    /* Spelt out, so that the sums stay in registers. */
    typedef float Floats __attribute__((vector_size(32), may_alias, aligned(4)));
    typedef int32_t Numbers __attribute__((vector_size(32), may_alias, aligned(4)));
    Floats highest[2] = {{0}};
    Numbers best[2] = {{0}};
    for (int bundle = first; bundle < end; bundle++) {
        Floats total[2] = {(Floats){0} + biases[bundle], (Floats){0} + biases[bundle]};
        for (int i = starts[bundle]; i < starts[bundle + 1]; i++)
            for (int half = 0; half < 2; half++) total[half] += ((const Floats *)scores)[2 * parts[i] + half];
        for (int half = 0; half < 2; half++) {
            const Numbers wins = (total[half] > highest[half]) | -(bundle == first);
            highest[half] = (Floats)(((Numbers)total[half] & wins) | ((Numbers)highest[half] & ~wins));
            best[half] = (bundle & wins) | (best[half] & ~wins);
        }
    }
    memcpy(chosen, best, sizeof best);
#else
    float highest[WORD_LANES], total[WORD_LANES];
    for (int bundle = first; bundle < end; bundle++) {
        for (int lane = 0; lane < WORD_LANES; lane++) total[lane] = biases[bundle];
        for (int i = starts[bundle]; i < starts[bundle + 1]; i++)
            for (int lane = 0; lane < WORD_LANES; lane++) total[lane] += scores[parts[i] * WORD_LANES + lane];
        for (int lane = 0; lane < WORD_LANES; lane++)
            if (bundle == first || total[lane] > highest[lane]) highest[lane] = total[lane], chosen[lane] = bundle;
    }
#endif
}
VECTORIZED(best_bundles,
           (const float *scores, const int32_t *starts, const int32_t *parts, const float *biases,
            int first, int end, int32_t *chosen),
           (scores, starts, parts, biases, first, end, chosen))
