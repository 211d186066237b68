/* The products of products.h, for 64-bit ARM. An ADD covers four outputs by four inputs. */

static inline int32x4_t add_products_neon(int32x4_t sums, int8x16_t inputs, int8x16_t weights) {
    const int16x8_t low = vmull_s8(vget_low_s8(inputs), vget_low_s8(weights));
    return vpadalq_s16(sums, vpaddq_s16(low, vmull_high_s8(inputs, weights)));
}

#if defined(__ARM_FEATURE_DOTPROD) || !(defined(__GNUC__) || defined(__clang__))
#define FOR_DOT_PRODUCT
#define add_dot_products vdotq_s32
#else
#ifdef __clang__
#define FOR_DOT_PRODUCT TARGET("dotprod")
#else
#define FOR_DOT_PRODUCT TARGET("arch=armv8.2-a+dotprod")
#endif
/* Older compilers hide the intrinsic unless the whole file may use it. */
FOR_DOT_PRODUCT INLINED int32x4_t add_dot_products(int32x4_t sums, int8x16_t activations,
                                                   int8x16_t weights) {
    __asm__("sdot %0.4s, %1.16b, %2.16b" : "+w"(sums) : "w"(activations), "w"(weights));
    return sums;
}
#endif

/* NEON multiplies signed bytes. So the activations lose their zero, and the sums need no start.
 * There is one body for each number of rows, so that the sums stay in registers. */
#define MULTIPLY_ROWS(N, ADD)                                                                      \
    for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {                        \
        int32x4_t sums[N][4];                                                                      \
        for (int r = 0; r < N; r++)                                                                \
            for (int j = 0; j < 4; j++) sums[r][j] = vdupq_n_s32(0);                               \
        for (int k = 0; k < matrix->n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {                \
            for (int r = 0; r < N; r++) {                                                          \
                const int32x4_t four = vdupq_n_s32(four_activations(rows[r].activations + k));     \
                const int8x16_t activations =                                                      \
                    vsubq_s8(vreinterpretq_s8_s32(four), vdupq_n_s8(ACTIVATION_ZERO));             \
                for (int j = 0; j < 4; j++)                                                        \
                    sums[r][j] = ADD(sums[r][j], activations, vld1q_s8(weight + 16 * j));          \
            }                                                                                      \
        }                                                                                          \
        for (int r = 0; r < N; r++) {                                                              \
            for (int j = 0; j < 4; j++) {                                                          \
                const int at = first + 4 * j;                                                      \
                const float32x4_t scaled =                                                         \
                    vmulq_f32(vcvtq_f32_s32(sums[r][j]), vld1q_f32(matrix->scales + at));          \
                vst1q_f32(rows[r].sums + at, vaddq_f32(scaled, vld1q_f32(rows[r].base + at)));     \
            }                                                                                      \
        }                                                                                          \
    }

static void multiply_neon(const Matrix *matrix, const Row *rows, int n_rows) {
    IN_FOURS(add_products_neon)
}

FOR_DOT_PRODUCT static void multiply_neon_dot(const Matrix *matrix, const Row *rows, int n_rows) {
    IN_FOURS(add_dot_products)
}
