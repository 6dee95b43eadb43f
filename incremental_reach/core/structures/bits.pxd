cimport cython
from libc.stdint cimport int64_t, uint64_t

from .buffers cimport IntList
from .machine cimport bit_at, bit_count, lowest_bit, wide

cdef int _FEW_BITS


@cython.final
cdef class Bits:
    cdef readonly int[::1] places
    cdef readonly uint64_t[::1] words
    cdef readonly Py_ssize_t size
    cdef int64_t total
    cdef int[::1] _first_vertex

    cdef void push(self, Py_ssize_t place, uint64_t word) noexcept
    @cython.locals(total=int64_t, word=uint64_t, first=Py_ssize_t, bit=Py_ssize_t)
    cdef wide weigh(
        self, Py_ssize_t start, Py_ssize_t end, int64_t[:, ::1] table, Py_ssize_t lane
    ) noexcept
    @cython.locals(word=uint64_t, first=Py_ssize_t, bit=Py_ssize_t)
    cdef wide credit(
        self, Py_ssize_t start, Py_ssize_t end, int64_t[:, ::1] table, Py_ssize_t lane, int64_t amount
    ) noexcept
    @cython.locals(word=uint64_t, first=Py_ssize_t)
    cpdef list_vertices(self, Py_ssize_t end, IntList vertices)


@cython.final
cdef class PlainBits:
    cdef uint64_t[::1] words
    cdef Py_ssize_t low, high

    cdef void add(self, Py_ssize_t place, Py_ssize_t vertex) noexcept
    cdef void cover(self, Py_ssize_t low, Py_ssize_t high) noexcept
    @cython.locals(size=Py_ssize_t, word=uint64_t)
    cdef void move_into(self, Bits bits) noexcept


cdef int64_t _bit(uint64_t word, Py_ssize_t bit) noexcept
