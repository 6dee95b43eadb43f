cimport cython
from libc.stdint cimport int64_t

from ..structures.bits cimport Bits
from ..structures.buffers cimport IntList
from ..structures.changes cimport Watchers
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning

cdef Tuning TUNING


@cython.final
cdef class RowSums:
    cdef Condensation _condensation
    cdef Watchers _watchers
    cdef bint _is_turned
    cdef IntList _changed
    cdef int64_t[::1] _shared
    cdef int64_t _sign, _novel_end, _novel_count, steps

    cdef begin(self, Bits bits, int64_t novel_count, int64_t sign)
    @cython.locals(is_all=bint, weight=int64_t)
    cdef give(self, Py_ssize_t gainer, Bits bits, Py_ssize_t start, int64_t count)
    cdef finish(self, Bits bits, IntList gainers)
    cdef int64_t _weight(self, Bits bits, Py_ssize_t start, int64_t count, Py_ssize_t lane) noexcept
