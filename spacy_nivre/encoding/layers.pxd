from libc.stdint cimport int8_t, int32_t, uint8_t


cdef extern from "products.h" nogil:
    enum: TILE_ROWS
    enum: TILE_OUTPUTS
    enum: RUN_INPUTS

    ctypedef struct Run:
        pass

    ctypedef struct Matrix:
        const int8_t* weights
        const int32_t* starts
        const float* scales
        int n_inputs, n_outputs
        const Run* runs

    ctypedef struct Row:
        const uint8_t* activations
        const float* base
        float* sums
        float* memory
        uint8_t* outputs

    void find_runs(const int8_t* weights, int n_inputs, int n_outputs, Run* runs)
    void multiply(const Matrix* matrix, const Row* rows, int n_rows)
    void step(const Matrix* matrix, const Row* rows, int n_rows)


cdef class Dense:
    cdef Matrix matrix
    cdef const float* biases
    cdef object owners
    cdef readonly int n_inputs, n_outputs
    cdef readonly dict fields

    cdef void apply(self, const uint8_t* activations, size_t stride, Py_ssize_t n_words,
                    float* sums) noexcept nogil
    cdef const uint8_t* inputs_in(self, activations) except NULL
