cimport cython

from ..core.engine cimport Engine
from ..core.structures.changes cimport ChangeLog
from ..core.structures.sums cimport Span
from .digits cimport Kind, units_at, number
from .labels cimport Labels


@cython.final
cdef class Order:
    cdef Engine _engine
    cdef Labels _labels
    cdef readonly ChangeLog _log
    cdef Span _span
    cdef Kind _kind
    cdef bint _is_whole, _is_only_held
    cdef dict _groups, _places
    cdef readonly object watches, epoch

    cpdef dict cuts(self, object least)
    cpdef refresh(self, Span span, Kind kind)
    @cython.locals(component=Py_ssize_t)
    cdef _place_of(self, Py_ssize_t vertex)
    cdef _move(self, Py_ssize_t vertex)
