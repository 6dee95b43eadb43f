cimport cython
from libc.stdint cimport int64_t

from ..core.engine cimport Engine
from ..core.structures.changes cimport ChangeLog
from ..core.structures.sums cimport Span
from .digits cimport Kind, units_at, total_of
from .heap cimport Heap, Keys

cdef Py_ssize_t _LONG_TIE


@cython.final
cdef class Ranking:
    cdef Engine _engine
    cdef readonly ChangeLog _log
    cdef Heap _frontier
    cdef Keys _keys
    cdef int[::1] _heap_of
    cdef list _heaps
    cdef Span _span
    cdef int64_t _quiet_scans
    cdef bint _is_whole, _is_tied
    cdef Kind _kind

    @cython.locals(was_whole=bint, groups=Py_ssize_t, mask=Py_ssize_t)
    cpdef list top(self, Py_ssize_t k, Span span, Kind kind)
    cdef bint _favours_scan(self, bint has_heaps) noexcept
    @cython.locals(live=cython.int[::1], table=int64_t[:, ::1], size=Py_ssize_t, row=Py_ssize_t)
    cdef list _scan(self, Py_ssize_t k, Span span, Kind kind)
    cdef _place_all(self, Span span, Kind kind)
    cdef _place_changed(self)
    @cython.locals(heap=Heap, is_live=bint, mask=Py_ssize_t)
    cdef _place(self, Py_ssize_t vertex)
    cdef _set_key(self, Py_ssize_t vertex, Py_ssize_t component)
    @cython.locals(heap=Heap, hides_ties=bint, first=Py_ssize_t, child=Py_ssize_t)
    cdef bint _add_leaders(self, Py_ssize_t mask, Py_ssize_t k, list leaders) except -1
