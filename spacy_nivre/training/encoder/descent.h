/* The inner loops of training the encoder. */
#ifndef SPACY_NIVRE_DESCENT_H
#define SPACY_NIVRE_DESCENT_H

#include "cells.h"

/* Adds to N rows of `sums` the products of N rows of `left` with a matrix. */
#define ADD_PRODUCT_ROWS(N, SPAN)                                                                  \
    for (; start + SPAN <= n_outputs; start += SPAN) {                                             \
        float part[N][SPAN];                                                                       \
        for (int r = 0; r < N; r++)                                                                \
            for (int j = 0; j < SPAN; j++) part[r][j] = sums[r * n_outputs + start + j];           \
        for (size_t k = 0; k < n_inputs; k++)                                                      \
            for (int r = 0; r < N; r++) {                                                          \
                NOT_UNROLLED                                                                       \
                for (int j = 0; j < SPAN; j++)                                                     \
                    part[r][j] += left[r * n_inputs + k] * matrix[k * n_outputs + start + j];      \
            }                                                                                      \
        for (int r = 0; r < N; r++)                                                                \
            for (int j = 0; j < SPAN; j++) sums[r * n_outputs + start + j] = part[r][j];           \
    }

#if defined(__GNUC__) && !defined(__clang__)
#define NOT_UNROLLED _Pragma("GCC unroll 1")
#else
#define NOT_UNROLLED
#endif

/* For a few rows, where BLAS would spend most of its time on copying the matrix. */
ANY_CPU static void add_product(const float *__restrict left, const float *__restrict matrix,
                                float *__restrict sums, int n_rows, size_t n_inputs,
                                size_t n_outputs) {
    while (n_rows) {
        int taken = n_rows > 4 ? 4 : n_rows;
        size_t start = 0;
        if (taken == 4) ADD_PRODUCT_ROWS(4, 16)
        if (taken == 3) ADD_PRODUCT_ROWS(3, 16)
        if (taken == 2) { ADD_PRODUCT_ROWS(2, 32) ADD_PRODUCT_ROWS(2, 16) }
        if (taken == 1) { ADD_PRODUCT_ROWS(1, 64) ADD_PRODUCT_ROWS(1, 16) }
        n_rows -= taken, left += taken * n_inputs, sums += taken * n_outputs;
    }
}

/* As `step_cells`, but `gates` are left with their values, for the way back. */
ANY_CPU static void cells_forward(float *__restrict gates, const float *__restrict before,
                                  float *__restrict memory, float *__restrict outputs,
                                  size_t width) {
    for (size_t i = 0; i < width; i++) gates[i] = gate(gates[i]);
    for (size_t i = width; i < 2 * width; i++) gates[i] = squash(gates[i]);
    for (size_t i = 2 * width; i < 3 * width; i++) gates[i] = gate(gates[i]);
    for (size_t i = 0; i < width; i++) {
        memory[i] = gates[width + i] + gates[i] * (before[i] - gates[width + i]);
        outputs[i] = gates[2 * width + i] * memory[i];
    }
}

/* Turns the gates' values into the gradients of their sums. `carried` is that of the memory. */
ANY_CPU static void cells_backward(float *__restrict keep, float *__restrict fresh,
                                   float *__restrict show, const float *__restrict before,
                                   const float *__restrict memory, const float *__restrict gradient,
                                   float *__restrict carried, size_t width) {
    for (size_t i = 0; i < width; i++) {
        float kept = keep[i], value = fresh[i], shown = show[i];
        float of_memory = carried[i] + gradient[i] * shown;
        keep[i] = of_memory * (before[i] - value) * kept * (1 - kept);
        fresh[i] = of_memory * (1 - kept) * (1 - value * value);
        show[i] = gradient[i] * memory[i] * shown * (1 - shown);
        carried[i] = of_memory * kept;
    }
}

ANY_CPU static void squash_all(float *values, size_t size) {
    for (size_t i = 0; i < size; i++) values[i] = squash(values[i]);
}

/* AdamW (Loshchilov and Hutter 2019), on the sum of two gradients. */
ANY_CPU static void adam_step(float *__restrict weights, const float *__restrict first,
                              const float *__restrict second, float *__restrict means,
                              float *__restrict squares, size_t size, float rate, float shrink,
                              float memory) {
    for (size_t i = 0; i < size; i++) {
        /* The constants keep unused weights' moments from becoming denormal, which is slow. */
        float gradient = first[i] + second[i];
        means[i] = 0.9f * means[i] + 0.1f * gradient + 1e-25f;
        squares[i] = memory * squares[i] + (1 - memory) * gradient * gradient + 1e-25f;
        weights[i] = shrink * weights[i] - rate * means[i] / (sqrtf(squares[i]) + 1e-5f);
    }
}

#endif
