/* The recurrent cell, for training and for prediction. Every CPU gives the same results. */
#ifndef SPACY_NIVRE_CELLS_H
#define SPACY_NIVRE_CELLS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "cpu.h"
#include "prefetch.h"

/* An activation lies from -1 to 1, and passes between layers as a byte from 0 to 128. With no more
 * than that, AVX2's sums of two products cannot overflow. */
#define ACTIVATION_ZERO 64

/* Close to tanh. It clips by absolute values, since compilers do not vectorize comparisons. */
INLINED float squash(float x) {
    x = 0.5f * (fabsf(x + 3) - fabsf(x - 3));
    return x * (27 + x * x) / (27 + 9 * x * x);
}

INLINED float gate(float x) { return 0.5f + 0.5f * squash(0.5f * x); }

INLINED uint8_t activation_byte(float x) {
    return (uint8_t)(int32_t)(x * ACTIVATION_ZERO + (ACTIVATION_ZERO + 0.5f));
}

INLINED void squash_to_bytes_body(const float *__restrict sums, uint8_t *__restrict activations,
                                  size_t width) {
    for (size_t i = 0; i < width; i++) activations[i] = activation_byte(squash(sums[i]));
}
VECTORIZED(squash_to_bytes, (const float *sums, uint8_t *activations, size_t width),
           (sums, activations, width))

/* An LSTM cell whose input gate is one minus its forget gate (Greff et al. 2017). Its memory then
 * stays from -1 to 1, and needs no second squashing. `sums` are those of the forget gates, the new
 * values and the output gates. They are overwritten. */
INLINED void step_cells_body(float *__restrict sums, float *__restrict memory,
                             uint8_t *__restrict activations, size_t width) {
    for (size_t i = 0; i < width; i++) {
        float fresh = squash(sums[width + i]);
        memory[i] = fresh + gate(sums[i]) * (memory[i] - fresh);
        sums[i] = gate(sums[2 * width + i]) * memory[i];
    }
    for (size_t i = 0; i < width; i++) activations[i] = activation_byte(sums[i]);
}
VECTORIZED(step_cells, (float *sums, float *memory, uint8_t *activations, size_t width),
           (sums, memory, activations, width))

INLINED void average_activations_body(uint8_t *__restrict target, const uint8_t *__restrict other,
                                      size_t width) {
    for (size_t start = 0; start < width; start += 32) {
        for (size_t i = start; i < start + 32; i++) {
            /* A half rounds to even. */
            const uint8_t up = (uint8_t)((target[i] + other[i] + 1) >> 1);
            target[i] = up - (up & (target[i] ^ other[i]) & 1);
        }
    }
}
VECTORIZED(average_activations, (uint8_t *target, const uint8_t *other, size_t width),
           (target, other, width))

#endif
