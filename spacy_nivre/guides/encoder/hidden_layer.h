/* The guide's two layers, as it predicts. They add in the order of vectors.h, on every CPU. */
#ifndef SPACY_NIVRE_HIDDEN_LAYER_H
#define SPACY_NIVRE_HIDDEN_LAYER_H

#include "cpu.h"
#include "vectors.h"

#define WIDEST_HIDDEN 1024

typedef struct {
    const float *outputs, *biases; /* a row of `width` weights for each class, and its bias */
    size_t width;
    int n_classes;
    float scale;
} OutputLayer;

#ifdef IS_X86
#define EACH_OF_FOUR ALL_UNROLLED for (int c = 0; c < 4; c++)

/* Each class has four partial sums. Writes the scores of those that there are. */
FOR_AVX2 INLINED void finish_four(const OutputLayer *layer, int first, __m128 a, __m128 b, __m128 c,
                                  __m128 d, float *scores) {
    _MM_TRANSPOSE4_PS(a, b, c, d);
    const __m128i kept =
        _mm_cmpgt_epi32(_mm_set1_epi32(layer->n_classes - first), _mm_setr_epi32(0, 1, 2, 3));
    __m128 sums = _mm_add_ps(_mm_add_ps(a, c), _mm_add_ps(b, d));
    sums = _mm_add_ps(sums, _mm_maskload_ps(layer->biases + first, kept));
    sums = _mm_mul_ps(sums, _mm_set1_ps(layer->scale));
    if (first + 4 <= layer->n_classes) _mm_storeu_ps(scores + first, sums);
    else _mm_maskstore_ps(scores + first, kept, sums);
}

FOR_AVX2 INLINED __m128 halved(__m256 sums) {
    return _mm_add_ps(_mm256_castps256_ps128(sums), _mm256_extractf128_ps(sums, 1));
}

INLINED const float *weights_of(const OutputLayer *layer, int number) {
    return layer->outputs + (number < layer->n_classes ? number : 0) * layer->width;
}

FOR_AVX2 static void score_rows_avx2(const float **rows, int n_rows, const OutputLayer *layer,
                                     float *scores) {
    __m256 hidden[WIDEST_HIDDEN / 8];
    const size_t parts = layer->width / 8;
    for (size_t part = 0; part < parts; part += 4) {
        __m256 sums[4];
        EACH_OF_FOUR sums[c] = _mm256_loadu_ps(rows[0] + 8 * (part + c));
        for (int row = 1; row < n_rows; row++)
            EACH_OF_FOUR sums[c] = _mm256_add_ps(sums[c], _mm256_loadu_ps(rows[row] + 8 * (part + c)));
        EACH_OF_FOUR hidden[part + c] = _mm256_max_ps(sums[c], _mm256_setzero_ps());
    }
    for (int first = 0; first < layer->n_classes; first += 4) {
        __m256 low[4], high[4];
        EACH_OF_FOUR low[c] = high[c] = _mm256_setzero_ps();
        for (size_t part = 0; part < parts; part += 2) EACH_OF_FOUR {
            const float *own = weights_of(layer, first + c) + 8 * part;
            low[c] = _mm256_add_ps(low[c], _mm256_mul_ps(_mm256_loadu_ps(own), hidden[part]));
            high[c] = _mm256_add_ps(high[c], _mm256_mul_ps(_mm256_loadu_ps(own + 8), hidden[part + 1]));
        }
        EACH_OF_FOUR low[c] = _mm256_add_ps(low[c], high[c]);
        finish_four(layer, first, halved(low[0]), halved(low[1]), halved(low[2]), halved(low[3]),
                    scores);
    }
}

FOR_AVX512 INLINED void score_parts_512(const float **rows, int n_rows, const OutputLayer *layer,
                                        const size_t parts, float *scores) {
    __m512 hidden[WIDEST_HIDDEN / 16];
    for (size_t part = 0; part < parts; part++) hidden[part] = _mm512_loadu_ps(rows[0] + 16 * part);
    for (int row = 1; row < n_rows; row++)
        for (size_t part = 0; part < parts; part++)
            hidden[part] = _mm512_add_ps(hidden[part], _mm512_loadu_ps(rows[row] + 16 * part));
    for (size_t part = 0; part < parts; part++)
        hidden[part] = _mm512_max_ps(hidden[part], _mm512_setzero_ps());
    for (int first = 0; first < layer->n_classes; first += 4) {
        __m512 sums[4];
        EACH_OF_FOUR {
            const float *own = weights_of(layer, first + c);
            sums[c] = _mm512_mul_ps(_mm512_loadu_ps(own), hidden[0]);
            for (size_t part = 1; part < parts; part++)
                sums[c] = _mm512_add_ps(sums[c],
                                        _mm512_mul_ps(_mm512_loadu_ps(own + 16 * part), hidden[part]));
        }
        /* Two classes' halves are added at once, and then four classes' quarters. */
        const __m512 ab = _mm512_add_ps(_mm512_shuffle_f32x4(sums[0], sums[1], 0x44),
                                        _mm512_shuffle_f32x4(sums[0], sums[1], 0xEE));
        const __m512 cd = _mm512_add_ps(_mm512_shuffle_f32x4(sums[2], sums[3], 0x44),
                                        _mm512_shuffle_f32x4(sums[2], sums[3], 0xEE));
        __m512 all =
            _mm512_add_ps(_mm512_shuffle_f32x4(ab, cd, 0x88), _mm512_shuffle_f32x4(ab, cd, 0xDD));
        all = _mm512_add_ps(all, _mm512_permute_ps(all, 0x4E));
        all = _mm512_add_ps(all, _mm512_permute_ps(all, 0xB1));
        const int left = layer->n_classes - first;
        const __mmask8 kept = left < 4 ? (1 << left) - 1 : 15;
        __m128 four = _mm512_castps512_ps128(_mm512_maskz_compress_ps(0x1111, all));
        four = _mm_add_ps(four, _mm_maskz_loadu_ps(kept, layer->biases + first));
        four = _mm_mul_ps(four, _mm_set1_ps(layer->scale));
        if (left >= 4) _mm_storeu_ps(scores + first, four);
        else _mm_mask_storeu_ps(scores + first, kept, four);
    }
}

/* With a constant width, the compiler keeps the hidden layer in registers. */
FOR_AVX512 static void score_rows_512(const float **rows, int n_rows, const OutputLayer *layer,
                                      float *scores) {
    if (layer->width == 64) score_parts_512(rows, n_rows, layer, 4, scores);
    else score_parts_512(rows, n_rows, layer, layer->width / 16, scores);
}
#endif

/* Each class's score, where the hidden layer is the positive part of the sum of `rows`. */
static inline void score_rows(const float **rows, int n_rows, const OutputLayer *layer,
                              float *scores) {
#ifdef IS_X86
    if (instructions() >= AVX2) {
        (instructions() == AVX512 ? score_rows_512 : score_rows_avx2)(rows, n_rows, layer, scores);
        return;
    }
#endif
    float hidden[WIDEST_HIDDEN];
    rectified_sum(rows, n_rows, layer->width, hidden);
    dots(layer->outputs, layer->n_classes, hidden, layer->width, scores);
    for (int i = 0; i < layer->n_classes; i++) scores[i] = (scores[i] + layer->biases[i]) * layer->scale;
}

#endif
