from libc.stdint cimport uint64_t

# A `wide` function is compiled once for each instruction set, and the loader picks the best that
# the processor has. Cython has no syntax for attributes, so this one rides on the return type.
cdef extern from *:
    """
    #include <stdint.h>
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define REACH_WIDE __attribute__((target_clones("avx512f", "avx2", "popcnt", "default"))) void
    #else
    #define REACH_WIDE void
    #endif
    static CYTHON_INLINE int reach_bit_count(uint64_t word) {
    #ifdef __GNUC__
        return __builtin_popcountll(word);
    #else
        word -= (word >> 1) & 0x5555555555555555;
        word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
        return (int) (((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
    #endif
    }
    static CYTHON_INLINE void reach_unite_line(size_t lines, Py_ssize_t to, Py_ssize_t other) {
    #ifdef __GNUC__
        typedef uint64_t Line __attribute__((vector_size(64)));
        ((Line *) lines)[to] |= ((Line *) lines)[other];
    #else
        for (int k = 0; k < 8; k++) ((uint64_t *) lines)[8 * to + k] |= ((uint64_t *) lines)[8 * other + k];
    #endif
    }
    static CYTHON_INLINE uint64_t reach_bit_at(Py_ssize_t vertex) { return (uint64_t) 1 << (vertex & 63); }
    static CYTHON_INLINE int reach_lowest_bit(uint64_t word) {
    #ifdef __GNUC__
        return __builtin_ctzll(word);
    #else
        return reach_bit_count(~word & (word - 1));
    #endif
    }
    static CYTHON_INLINE void reach_fetch_line(size_t lines, Py_ssize_t line) {
    #ifdef __GNUC__
        __builtin_prefetch((void *) (lines + 64 * line), 1);
        __asm__ volatile("");  /* or GCC drops the calls of a function that does nothing else */
    #endif
    }
    static size_t reach_address(PyObject *view) { return (size_t) PyMemoryView_GET_BUFFER(view)->buf; }
    static size_t reach_release_gil(void) { return (size_t) PyEval_SaveThread(); }
    static void reach_take_gil(size_t state) { PyEval_RestoreThread((PyThreadState *) state); }
    """
    ctypedef void wide "REACH_WIDE"
    cpdef int bit_count "reach_bit_count" (uint64_t word) noexcept nogil
    cpdef size_t address_of "reach_address" (object view) noexcept
    cpdef void unite_line "reach_unite_line" (size_t lines, Py_ssize_t to, Py_ssize_t other) noexcept nogil
    cpdef uint64_t bit_at "reach_bit_at" (Py_ssize_t vertex) noexcept
    cpdef int lowest_bit "reach_lowest_bit" (uint64_t word) noexcept
    cpdef void fetch_line "reach_fetch_line" (size_t lines, Py_ssize_t line) noexcept nogil
    cpdef size_t release_gil "reach_release_gil" () noexcept
    cpdef void take_gil "reach_take_gil" (size_t released) noexcept
