/* The products of products.h, for x86-64. */

/* 256 bits: a tile is 4 rows by 16 outputs. */

#define LOAD(address) _mm256_loadu_si256((const __m256i *)(address))
#define STORE(sum, row, at)                                                                        \
    _mm256_storeu_ps(                                                                              \
        (row).sums + (at),                                                                         \
        _mm256_add_ps(                                                                             \
            _mm256_mul_ps(_mm256_cvtepi32_ps(sum), _mm256_loadu_ps(matrix->scales + (at))),        \
            _mm256_loadu_ps((row).base + (at))))

/* One body for each number of rows, so that the sums stay in registers. */
#define MULTIPLY_ROWS(N, ADD_PRODUCTS)                                                             \
    for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {                        \
        __m256i low[N], high[N];                                                                   \
        for (int r = 0; r < N; r++)                                                                \
            low[r] = LOAD(matrix->starts + first), high[r] = LOAD(matrix->starts + first + 8);     \
        for (int k = 0; k < n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {                        \
            __m256i low_weights = LOAD(weight), high_weights = LOAD(weight + 32);                  \
            for (int r = 0; r < N; r++) {                                                          \
                __m256i activations = _mm256_set1_epi32(four_activations(rows[r].activations + k)); \
                low[r] = ADD_PRODUCTS(low[r], activations, low_weights);                           \
                high[r] = ADD_PRODUCTS(high[r], activations, high_weights);                        \
            }                                                                                      \
        }                                                                                          \
        for (int r = 0; r < N; r++)                                                                \
            STORE(low[r], rows[r], first), STORE(high[r], rows[r], first + 8);                     \
    }

#ifdef COMPILES_AVX_VNNI
TARGET("avx2,avxvnni")
static void multiply_avx_vnni(const Matrix *matrix, const Row *rows, int n_rows) {
    const int n_inputs = matrix->n_inputs;
    IN_FOURS(_mm256_dpbusd_avx_epi32)
}
#endif

#define EACH_ROW ALL_UNROLLED for (int r = 0; r < N; r++)
#define EACH_HALF ALL_UNROLLED for (int half = 0; half < 2; half++)
#ifdef __GNUC__ /* whose intrinsic lets it reorder the additions, and run out of registers */
#define ADD_PAIRS(sum, products) __asm__("vpaddw %1, %0, %0" : "+x"(sum) : "x"(products))
#else
#define ADD_PAIRS(sum, products) sum = _mm256_add_epi16(sum, products)
#endif
#define WIDENED(pairs) _mm256_madd_epi16(pairs, _mm256_set1_epi16(1))

/* Adds N rows' products with the 4 * n_fours inputs from k, in 16 bits from `starts`, to `whole`. */
FOR_AVX2 INLINED void add_fours_avx2(const int8_t *weight, const uint8_t *const *activations,
                                     const int N, size_t k, const int n_fours,
                                     const __m256i starts[2], volatile __m256i whole[4][2]) {
    __m256i pairs[4][2];
    ALL_UNROLLED for (int i = 0; i < n_fours; i++, weight += 4 * TILE_OUTPUTS) {
        const __m256i weights[2] = {LOAD(weight), LOAD(weight + 32)};
        EACH_ROW {
            const __m256i four = _mm256_set1_epi32(four_activations(activations[r] + k + 4 * i));
            EACH_HALF {
                const __m256i products = _mm256_maddubs_epi16(four, weights[half]);
                if (i) ADD_PAIRS(pairs[r][half], products);
                else pairs[r][half] = _mm256_add_epi16(starts[half], products);
            }
        }
    }
    EACH_ROW EACH_HALF whole[r][half] = _mm256_add_epi32(whole[r][half], WIDENED(pairs[r][half]));
}

FOR_AVX2 INLINED void multiply_rows_avx2(const Matrix *matrix, const Row *rows, const int N) {
    const size_t n_inputs = matrix->n_inputs;
    const Run *run = matrix->runs;
    const uint8_t *activations[4];
    EACH_ROW activations[r] = rows[r].activations;
    for (int first = 0; first < matrix->n_outputs; first += TILE_OUTPUTS) {
        const int8_t *tile = matrix->weights + first * n_inputs;
        volatile __m256i whole[4][2]; /* in memory, which leaves the registers to the pairs */
        __m256i starts[2];
        EACH_ROW EACH_HALF whole[r][half] = _mm256_setzero_si256();
        for (size_t k = 0; k < n_inputs; k += RUN_INPUTS, run++) {
            if (run->is_narrow) {
                EACH_HALF starts[half] = LOAD(run->starts + 16 * half);
                add_fours_avx2(tile + k * TILE_OUTPUTS, activations, N, k, 4, starts, whole);
                continue;
            }
            for (size_t i = k; i < k + RUN_INPUTS && i < n_inputs; i += 4) {
                const int8_t *weight = tile + i * TILE_OUTPUTS;
                const __m256i zeros = _mm256_set1_epi8(ACTIVATION_ZERO);
                EACH_HALF starts[half] = _mm256_sub_epi16(
                    _mm256_setzero_si256(), _mm256_maddubs_epi16(zeros, LOAD(weight + 32 * half)));
                add_fours_avx2(weight, activations, N, i, 1, starts, whole);
            }
        }
        EACH_ROW EACH_HALF STORE(whole[r][half], rows[r], first + 8 * half);
    }
}

FOR_AVX2 static void multiply_avx2(const Matrix *matrix, const Row *rows, int n_rows) {
    for (; n_rows >= 4; n_rows -= 4, rows += 4) multiply_rows_avx2(matrix, rows, 4);
    if (n_rows == 3) multiply_rows_avx2(matrix, rows, 3);
    if (n_rows == 2) multiply_rows_avx2(matrix, rows, 2);
    if (n_rows == 1) multiply_rows_avx2(matrix, rows, 1);
}

/* 512 bits: a tile is up to 8 rows by three vectors of 16 outputs, in 24 of the 32 registers. */

#if defined(__GNUC__) && !defined(__clang__) /* whose intrinsic copies the sum each time */
#define ADD_PRODUCTS_512(sum, activations, weights)                                                \
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sum) : "v"(activations), "v"(weights))
#else
#define ADD_PRODUCTS_512(sum, inputs, weights) sum = _mm512_dpbusd_epi32(sum, inputs, weights)
#endif

#define EACH_VECTOR ALL_UNROLLED for (int v = 0; v < V; v++)

/* The sums of N rows for V vectors of outputs, which start at `first` and are `gap` apart. */
FOR_AVX512 INLINED void tile_512(const Matrix *matrix, const Row *rows, const int N, const int V,
                                 size_t first, size_t gap, __m512 sums[TILE_ROWS][3]) {
    const size_t n_inputs = matrix->n_inputs;
    const int8_t *weight = matrix->weights + first * n_inputs;
    const uint8_t *activations[TILE_ROWS];
    __m512i whole[TILE_ROWS][3], weights[3];
    EACH_ROW activations[r] = rows[r].activations;
    EACH_ROW EACH_VECTOR whole[r][v] = _mm512_loadu_si512(matrix->starts + first + v * gap);
    for (size_t k = 0; k < n_inputs; k += 4, weight += 4 * TILE_OUTPUTS) {
        EACH_VECTOR weights[v] = _mm512_loadu_si512(weight + v * gap * n_inputs);
        EACH_ROW {
            const __m512i four = _mm512_set1_epi32(four_activations(activations[r] + k));
            EACH_VECTOR ADD_PRODUCTS_512(whole[r][v], four, weights[v]);
        }
    }
    EACH_ROW EACH_VECTOR {
        const __m512 scale = _mm512_loadu_ps(matrix->scales + first + v * gap);
        sums[r][v] = _mm512_add_ps(_mm512_mul_ps(_mm512_cvtepi32_ps(whole[r][v]), scale),
                                   _mm512_loadu_ps(rows[r].base + first + v * gap));
    }
}

FOR_AVX512 INLINED size_t multiply_tiles_512(const Matrix *matrix, const Row *rows, const int N,
                                             const int V, size_t first) {
    for (; first + V * TILE_OUTPUTS <= (size_t)matrix->n_outputs; first += V * TILE_OUTPUTS) {
        __m512 sums[TILE_ROWS][3];
        tile_512(matrix, rows, N, V, first, TILE_OUTPUTS, sums);
        EACH_ROW EACH_VECTOR _mm512_storeu_ps(rows[r].sums + first + v * TILE_OUTPUTS, sums[r][v]);
    }
    return first;
}

FOR_AVX512 INLINED void multiply_rows_512(const Matrix *matrix, const Row *rows, const int N) {
    const size_t done = multiply_tiles_512(matrix, rows, N, 3, 0);
    multiply_tiles_512(matrix, rows, N, 1, multiply_tiles_512(matrix, rows, N, 2, done));
}

#define ALL(number) _mm512_set1_ps(number)

/* As in cells.h, step for step, so that they round alike. */
FOR_AVX512 INLINED __m512 squash_512(__m512 x) {
    const __m512 above = _mm512_abs_ps(_mm512_add_ps(x, ALL(3)));
    x = _mm512_mul_ps(ALL(0.5f), _mm512_sub_ps(above, _mm512_abs_ps(_mm512_sub_ps(x, ALL(3)))));
    return _mm512_div_ps(_mm512_mul_ps(x, _mm512_add_ps(ALL(27), _mm512_mul_ps(x, x))),
                         _mm512_add_ps(ALL(27), _mm512_mul_ps(_mm512_mul_ps(ALL(9), x), x)));
}

/* A product with a power of two is exact, so fusing it with the sum changes nothing. */
FOR_AVX512 INLINED __m512 gate_512(__m512 x) {
    return _mm512_fmadd_ps(ALL(0.5f), squash_512(_mm512_mul_ps(ALL(0.5f), x)), ALL(0.5f));
}

/* The three gates of 16 units stay in registers until their outputs are bytes. */
FOR_AVX512 INLINED void step_rows_512(const Matrix *matrix, const Row *rows, const int N) {
    const size_t width = matrix->n_inputs;
    for (size_t unit = 0; unit < width; unit += TILE_OUTPUTS) {
        __m512 sums[TILE_ROWS][3];
        tile_512(matrix, rows, N, 3, unit, width, sums);
        EACH_ROW sums[r][0] = gate_512(sums[r][0]);
        EACH_ROW sums[r][1] = squash_512(sums[r][1]);
        EACH_ROW sums[r][2] = gate_512(sums[r][2]);
        EACH_ROW {
            const __m512 kept = _mm512_sub_ps(_mm512_loadu_ps(rows[r].memory + unit), sums[r][1]);
            const __m512 memory = _mm512_add_ps(sums[r][1], _mm512_mul_ps(sums[r][0], kept));
            const __m512 output = _mm512_fmadd_ps(_mm512_mul_ps(sums[r][2], memory),
                                                  ALL(ACTIVATION_ZERO),
                                                  ALL(ACTIVATION_ZERO + 0.5f));
            _mm512_storeu_ps(rows[r].memory + unit, memory);
            _mm_storeu_si128((__m128i *)(rows[r].outputs + unit),
                             _mm512_cvtepi32_epi8(_mm512_cvttps_epi32(output)));
        }
    }
}

#define DEFINE_FOR_ROWS(name, body)                                                                \
    FOR_AVX512 static void name(const Matrix *matrix, const Row *rows, int n_rows) {               \
        switch (n_rows) {                                                                          \
        case 1: body(matrix, rows, 1); break;                                                      \
        case 2: body(matrix, rows, 2); break;                                                      \
        case 3: body(matrix, rows, 3); break;                                                      \
        case 4: body(matrix, rows, 4); break;                                                      \
        case 5: body(matrix, rows, 5); break;                                                      \
        case 6: body(matrix, rows, 6); break;                                                      \
        case 7: body(matrix, rows, 7); break;                                                      \
        case 8: body(matrix, rows, 8); break;                                                      \
        }                                                                                          \
    }

DEFINE_FOR_ROWS(multiply_512, multiply_rows_512)
DEFINE_FOR_ROWS(step_512, step_rows_512)
