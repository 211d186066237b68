/* The sums that make a new word type's input. Widths are multiples of 32. */
#include "cells.h"
#include "vectors.h"

#define TYPES_AT_ONCE 4

/* Adds `vectors` times `matrix` to `sums`, for several words, so that a row is read once. */
INLINED void project_body(float *__restrict sums, const float *__restrict vectors,
                          const float *__restrict matrix, size_t n_numbers, size_t width) {
    for (size_t start = 0; start < width; start += RUN) {
        float part[TYPES_AT_ONCE][RUN];
        for (int word = 0; word < TYPES_AT_ONCE; word++)
            for (int j = 0; j < RUN; j++) part[word][j] = sums[word * width + start + j];
        for (size_t i = 0; i < n_numbers; i++)
            ALL_UNROLLED for (int word = 0; word < TYPES_AT_ONCE; word++)
                for (int j = 0; j < RUN; j++)
                    part[word][j] += vectors[word * n_numbers + i] * matrix[i * width + start + j];
        for (int word = 0; word < TYPES_AT_ONCE; word++)
            for (int j = 0; j < RUN; j++) sums[word * width + start + j] = part[word][j];
    }
}
VECTORIZED(project,
           (float *sums, const float *vectors, const float *matrix, size_t n_numbers, size_t width),
           (sums, vectors, matrix, n_numbers, width))

/* Adds some rows of an 8-bit table, each times its factor. */
INLINED void add_byte_rows_body(float *__restrict sums, const int8_t *__restrict table,
                                const int *rows, const float *factors, int n_rows, size_t width) {
    for (int i = 0; i < n_rows; i++) {
        const int8_t *row = table + rows[i] * width;
        for (size_t start = 0; start < width; start += RUN)
            for (int j = 0; j < RUN; j++) sums[start + j] += factors[i] * row[start + j];
    }
}
VECTORIZED(add_byte_rows,
           (float *sums, const int8_t *table, const int *rows, const float *factors, int n_rows,
            size_t width),
           (sums, table, rows, factors, n_rows, width))
