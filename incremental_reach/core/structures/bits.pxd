cimport cython
from libc.stdint cimport int64_t, uint64_t

from .buffers cimport IntList
from .machine cimport address_of, bit_count, wide


@cython.final
cdef class Bits:
    cdef int[::1] blocks
    cdef uint64_t[::1] words
    cdef size_t lines
    cdef readonly Py_ssize_t size
    cdef int64_t total

    cdef reserve(self, Py_ssize_t width)
    cdef Py_ssize_t first(self) noexcept
    cdef Py_ssize_t end(self) noexcept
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
