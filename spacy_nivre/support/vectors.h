/* Sums and products of rows of floats. Widths are multiples of 32.
 *
 * Sums keep one order on every CPU, so that the same data gives the same model. */
#ifndef SPACY_NIVRE_VECTORS_H
#define SPACY_NIVRE_VECTORS_H

#include <stddef.h>
#include <stdint.h>

#include "prefetch.h"

#define RUN 32

ANY_CPU static void sum_rows(const float *table, const uint32_t *rows, int n_rows, size_t width,
                             float *sums) {
    for (size_t start = 0; start < width; start += RUN) {
        float part[RUN] = {0};
        for (int i = 0; i < n_rows; i++) {
            const float *row = table + rows[i] * width + start;
            for (int j = 0; j < RUN; j++) part[j] += row[j];
        }
        for (int j = 0; j < RUN; j++) sums[start + j] = part[j] > 0 ? part[j] : 0;
    }
}

ANY_CPU static void rectified_sum(const float **rows, int n_rows, size_t width,
                                  float *__restrict sums) {
    for (size_t i = 0; i < width; i++) sums[i] = rows[0][i];
    for (int row = 1; row < n_rows; row++)
        for (size_t start = 0; start < width; start += RUN)
            for (int j = 0; j < RUN; j++) sums[start + j] += rows[row][start + j];
    for (size_t i = 0; i < width; i++) sums[i] = sums[i] > 0 ? sums[i] : 0;
}

static inline float inner_product(const float *left, const float *right, size_t width) {
    float part[16] = {0};
    for (size_t start = 0; start < width; start += 16)
        for (int j = 0; j < 16; j++) part[j] += left[start + j] * right[start + j];
    for (int j = 0; j < 8; j++) part[j] += part[j + 8];
    for (int j = 0; j < 4; j++) part[j] += part[j + 4];
    return (part[0] + part[2]) + (part[1] + part[3]);
}

ANY_CPU static float dot(const float *left, const float *right, size_t width) {
    return inner_product(left, right, width);
}

ANY_CPU static void dots(const float *rows, int n_rows, const float *vector, size_t width,
                         float *results) {
    for (int i = 0; i < n_rows; i++) results[i] = inner_product(rows + i * width, vector, width);
}

ANY_CPU static void add_scaled(float *__restrict target, const float *__restrict source,
                               float factor, size_t width) {
    for (size_t start = 0; start < width; start += RUN)
        for (int j = 0; j < RUN; j++) target[start + j] += factor * source[start + j];
}

#endif
