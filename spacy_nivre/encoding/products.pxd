from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t


cdef extern from "products.h" nogil:
    enum: TILE_ROWS
    enum: TILE_OUTPUTS

    ctypedef struct Matrix:
        const int8_t* weights
        const int32_t* starts
        const float* scales
        int n_inputs, n_outputs

    ctypedef struct Row:
        const uint8_t* activations
        const float* base
        float* sums
        float* memory
        uint8_t* outputs

    ctypedef void (*Multiply)(const Matrix*, const Row*, int) noexcept nogil
    void multiply(const Matrix* matrix, const Row* rows, int n_rows)
    void step(const Matrix* matrix, const Row* rows, int n_rows)
    Multiply multiply_shorts_with()
    void round_to_shorts(const float* values, float factor, int16_t* shorts, size_t size)
