cimport cython

from ..core.engine cimport Engine
from ..core.structures.changes cimport ChangeLog
from ..core.structures.sums cimport Span
from .digits cimport units_at, number
from .labels cimport Labels


@cython.final
cdef class Order:
    cdef Engine _engine
    cdef Labels _labels
    cdef readonly ChangeLog _log
    cdef Span _span
    cdef bint _is_whole, _floating, _is_only_held
    cdef dict _groups, _places
    cdef readonly object watches, epoch

    cpdef dict cuts(self, object value)
    cpdef refresh(self, Span span, bint floating)
    @cython.locals(component=Py_ssize_t)
    cdef _place_of(self, Py_ssize_t vertex)
    cdef _move(self, Py_ssize_t vertex)
