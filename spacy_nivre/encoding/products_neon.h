/* The products of products.h, for 64-bit ARM. */
#include <arm_neon.h>

/* Adds four outputs' products of four signals each. */
static inline int32x4_t add_products_neon(int32x4_t sums, int8x16_t signals, int8x16_t weights) {
#ifdef __ARM_FEATURE_DOTPROD
    return vdotq_s32(sums, signals, weights);
#else
    const int16x8_t low = vmull_s8(vget_low_s8(signals), vget_low_s8(weights));
    return vpadalq_s16(sums, vpaddq_s16(low, vmull_high_s8(signals, weights)));
#endif
}

/* NEON multiplies signed bytes. So the signals lose their zero, and the sums need no start. */
static inline void multiply_rows_neon(const Matrix *matrix, const Row *rows, const int n_rows) {
    const int8_t *weight = matrix->weights;
    for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {
        int32x4_t sums[TILE_ROWS][4];
        for (int r = 0; r < n_rows; r++)
            for (int j = 0; j < 4; j++) sums[r][j] = vdupq_n_s32(0);
        for (int k = 0; k < matrix->n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {
            for (int r = 0; r < n_rows; r++) {
                int32_t four;
                memcpy(&four, rows[r].signals + k, 4);
                const int8x16_t signals =
                    vsubq_s8(vreinterpretq_s8_s32(vdupq_n_s32(four)), vdupq_n_s8(SIGNAL_ZERO));
                for (int j = 0; j < 4; j++)
                    sums[r][j] = add_products_neon(sums[r][j], signals, vld1q_s8(weight + 16 * j));
            }
        }
        for (int r = 0; r < n_rows; r++) {
            for (int j = 0; j < 4; j++) {
                const int at = first + 4 * j;
                const float32x4_t scaled =
                    vmulq_f32(vcvtq_f32_s32(sums[r][j]), vld1q_f32(matrix->scales + at));
                vst1q_f32(rows[r].sums + at, vaddq_f32(scaled, vld1q_f32(rows[r].base + at)));
            }
        }
    }
}

/* One body for each number of rows, so that the sums stay in registers. */
static void multiply_neon(const Matrix *matrix, const Row *rows, int n_rows) {
    if (n_rows == 4) multiply_rows_neon(matrix, rows, 4);
    if (n_rows == 3) multiply_rows_neon(matrix, rows, 3);
    if (n_rows == 2) multiply_rows_neon(matrix, rows, 2);
    if (n_rows == 1) multiply_rows_neon(matrix, rows, 1);
}
