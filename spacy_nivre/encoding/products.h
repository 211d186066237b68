/* Products of byte activations and 8-bit weights, and the recurrent step, for each kind of CPU.
 *
 * The sums are whole numbers, so all give the same results. */
#ifndef SPACY_NIVRE_PRODUCTS_H
#define SPACY_NIVRE_PRODUCTS_H

#include <stdint.h>
#include <string.h>

#include "cells.h"
#include "cpu.h"
#include "prefetch.h"

#define TILE_ROWS 8
#define TILE_OUTPUTS 16
#define RUN_INPUTS 16

/* AVX2 multiplies bytes in pairs, and widening each pair's sum costs as much again. So it adds a
 * run of inputs in 16 bits, wherever the weights are too small to overflow them. A tile has two such
 * sums for each output. They start from `starts`, which centres their range on 0. */
typedef struct {
    int16_t starts[2 * TILE_OUTPUTS];
    int32_t is_narrow, padding[7];
} Run;

typedef struct {
    const int8_t *weights; /* by tile of outputs, then by four inputs, then by output */
    const int32_t *starts; /* what each sum starts from, which cancels ACTIVATION_ZERO */
    const float *scales;
    int n_inputs, n_outputs;
    const Run *runs; /* by tile of outputs, then by RUN_INPUTS inputs */
} Matrix;

typedef struct {
    const uint8_t *activations;
    const float *base; /* is added to the products; it may be `sums` */
    float *sums;
    float *memory;    /* these two are for `step` */
    uint8_t *outputs;
} Row;

static void multiply_plain(const Matrix *matrix, const Row *rows, int n_rows) {
    for (int r = 0; r < n_rows; r++) {
        const int8_t *weight = matrix->weights;
        for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {
            int32_t parts[4 * TILE_OUTPUTS] = {0};
            for (int k = 0; k < matrix->n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {
                uint8_t x[4 * TILE_OUTPUTS];
                for (int j = 0; j < TILE_OUTPUTS; j++) memcpy(x + 4 * j, rows[r].activations + k, 4);
                for (int j = 0; j < 4 * TILE_OUTPUTS; j++) parts[j] += (int16_t)(x[j] * weight[j]);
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

/* Fills in one run for each RUN_INPUTS inputs of a tile. The last may be short. */
static inline void find_runs(const int8_t *weight, int n_inputs, int n_outputs, Run *run) {
    for (int first = 0; first < n_outputs; first += TILE_OUTPUTS)
        for (int k = 0; k < n_inputs; k += RUN_INPUTS, run++) {
            int16_t sums[4 * TILE_OUTPUTS] = {0}, sizes[4 * TILE_OUTPUTS] = {0};
            for (int i = k; i < k + RUN_INPUTS && i < n_inputs; i += 4, weight += 4 * TILE_OUTPUTS)
                for (int j = 0; j < 4 * TILE_OUTPUTS; j++)
                    sums[j] += weight[j], sizes[j] += (int16_t)abs(weight[j]);
            run->is_narrow = k + RUN_INPUTS <= n_inputs;
            for (int j = 0; j < 2 * TILE_OUTPUTS; j++) {
                run->starts[j] = (int16_t)(-ACTIVATION_ZERO * (sums[2 * j] + sums[2 * j + 1]));
                run->is_narrow &= ACTIVATION_ZERO * (sizes[2 * j] + sizes[2 * j + 1]) <= INT16_MAX;
            }
        }
}

INLINED int32_t four_activations(const uint8_t *activations) {
    int32_t four;
    memcpy(&four, activations, 4);
    return four;
}

/* For vectors narrower than 512 bits, whose registers hold the sums of four rows. */
#define IN_FOURS(ADD)                                                                              \
    for (; n_rows > 0; n_rows -= 4, rows += 4) {                                                   \
        const int8_t *weight = matrix->weights;                                                    \
        if (n_rows >= 4) MULTIPLY_ROWS(4, ADD)                                                     \
        if (n_rows == 3) MULTIPLY_ROWS(3, ADD)                                                     \
        if (n_rows == 2) MULTIPLY_ROWS(2, ADD)                                                     \
        if (n_rows == 1) MULTIPLY_ROWS(1, ADD)                                                     \
    }

#if defined(IS_X86)
#include "products_x86.h"
#elif defined(IS_ARM)
#include "products_neon.h"
#endif

/* Writes the `sums` of up to TILE_ROWS rows. */
static inline void multiply(const Matrix *matrix, const Row *rows, int n_rows) {
    switch (instructions()) {
#ifdef IS_X86
    case AVX2: multiply_avx2(matrix, rows, n_rows); break;
    case AVX512: multiply_512(matrix, rows, n_rows); break;
#endif
#ifdef COMPILES_AVX_VNNI
    case AVX_VNNI: multiply_avx_vnni(matrix, rows, n_rows); break;
#endif
#ifdef IS_ARM
    case NEON: multiply_neon(matrix, rows, n_rows); break;
    case NEON_DOT: multiply_neon_dot(matrix, rows, n_rows); break;
#endif
    default: multiply_plain(matrix, rows, n_rows);
    }
}

/* Takes each row's cells one word on. `activations` are their last outputs, and `base` has what the
 * word adds to their gates. `sums` is room to work in. */
static inline void step(const Matrix *matrix, const Row *rows, int n_rows) {
#ifdef IS_X86
    if (instructions() == AVX512) {
        step_512(matrix, rows, n_rows);
        return;
    }
#endif
    multiply(matrix, rows, n_rows);
    for (int r = 0; r < n_rows; r++)
        step_cells(rows[r].sums, rows[r].memory, rows[r].outputs, matrix->n_inputs);
}

#endif
