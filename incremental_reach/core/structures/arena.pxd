cimport cython
from libc.stdint cimport int64_t, uint64_t

from .machine cimport address_of

cdef int64_t _MOST_UNITS


@cython.final
cdef class Arena:
    cdef uint64_t[::1] words
    cdef int[::1] places, _free
    cdef size_t lines
    cdef readonly int64_t most, top, end, taken, touched

    cdef int64_t size_for(self, int64_t words) noexcept
    @cython.locals(start=int64_t)
    cdef int64_t take(self, int64_t units) except -1
    cdef void give_back(self, int64_t start, int64_t units) noexcept
    cdef void widen_gap(self, int64_t units) noexcept
    cdef drop_free(self)
    cdef bint _extends_to(self, int64_t units) except -1


cdef int64_t _shift_of(int64_t units) noexcept
cdef int64_t _number_of(int64_t units) noexcept
