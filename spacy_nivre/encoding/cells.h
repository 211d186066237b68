/* The recurrent cell, for training and for prediction. Every CPU gives the same results. */
#ifndef SPACY_NIVRE_CELLS_H
#define SPACY_NIVRE_CELLS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "prefetch.h"

/* A signal lies from -1 to 1, and passes between layers as a byte from 0 to 128. With no more than
 * that, AVX2's sums of two products cannot overflow. */
#define SIGNAL_ZERO 64

/* Close to tanh. It clips by absolute values, since compilers do not vectorize comparisons. */
static inline float squash(float x) {
    x = 0.5f * (fabsf(x + 3) - fabsf(x - 3));
    return x * (27 + x * x) / (27 + 9 * x * x);
}

static inline float gate(float x) { return 0.5f + 0.5f * squash(0.5f * x); }

static inline uint8_t signal_byte(float x) {
    return (uint8_t)(int32_t)(x * SIGNAL_ZERO + (SIGNAL_ZERO + 0.5f));
}

ANY_CPU static void squash_to_bytes(const float *__restrict sums, uint8_t *__restrict signals,
                                    size_t width) {
    for (size_t i = 0; i < width; i++) signals[i] = signal_byte(squash(sums[i]));
}

/* An LSTM cell whose input gate is one minus its forget gate (Greff et al. 2017). Its memory then
 * stays from -1 to 1, and needs no second squashing. `sums` are those of the forget gates, the new
 * values and the output gates. They are overwritten. */
ANY_CPU static void step_cells(float *__restrict sums, float *__restrict memory,
                               uint8_t *__restrict signals, size_t width) {
    for (size_t i = 0; i < width; i++) {
        float fresh = squash(sums[width + i]);
        memory[i] = fresh + gate(sums[i]) * (memory[i] - fresh);
        sums[i] = gate(sums[2 * width + i]) * memory[i];
    }
    for (size_t i = 0; i < width; i++) signals[i] = signal_byte(sums[i]);
}

ANY_CPU static void average_signals(uint8_t *__restrict target, const uint8_t *__restrict other,
                                    size_t width) {
    for (size_t i = 0; i < width; i++) {
        int sum = target[i] + other[i];
        target[i] = (uint8_t)((sum + (sum >> 1 & 1)) >> 1); /* a half rounds to even */
    }
}

#endif
