cimport cython
from libc.stdint cimport int64_t, uint64_t

from .buffers cimport IntList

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
    """
    ctypedef void wide "REACH_WIDE"
    cpdef int bit_count "reach_bit_count" (uint64_t word) noexcept nogil


@cython.final
cdef class Bits:
    cdef int[::1] blocks
    cdef uint64_t[::1] words
    cdef readonly Py_ssize_t size
    cdef int64_t total

    cdef reserve(self, Py_ssize_t width)
    cdef Py_ssize_t width(self) noexcept
    @cython.locals(i=Py_ssize_t, total=int64_t)
    cdef wide count(self) noexcept
    @cython.locals(i=Py_ssize_t, total=int64_t, word=uint64_t, base=Py_ssize_t, bit=Py_ssize_t)
    cdef wide weigh(self, int64_t[:, ::1] table, Py_ssize_t vertices, Py_ssize_t lane) noexcept
    @cython.locals(i=Py_ssize_t, word=uint64_t, base=Py_ssize_t, bit=Py_ssize_t)
    cdef wide credit(self, int64_t[:, ::1] table, Py_ssize_t vertices, Py_ssize_t lane, int64_t amount) noexcept
    @cython.locals(i=Py_ssize_t, word=uint64_t, base=Py_ssize_t)
    cdef list_into(self, IntList vertices)
    cdef Py_ssize_t _first_vertex(self, Py_ssize_t word) noexcept


cdef Py_ssize_t _lowest(uint64_t word) noexcept
cdef int64_t _bit(uint64_t word, Py_ssize_t bit) noexcept
