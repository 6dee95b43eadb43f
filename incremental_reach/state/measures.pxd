cimport cython

from ..core.structures.sums cimport Span, Sums
from .digits cimport Kind, from_digits, places_of, to_digits, units_of


@cython.final
cdef class Measure:
    cdef readonly object name, default
    cdef readonly Kind kind
    cdef readonly bint is_used
    cdef readonly Py_ssize_t room
    cdef object _excess, _each, _spare


cpdef magnitude(object weight)
cpdef Kind kind_with(Kind kind, object weights)
cpdef suited(object weight, Kind kind)
cpdef as_decimal(object weight)
@cython.locals(span=Span)
cpdef Sums widened(Sums sums, object measures, Py_ssize_t position, object weight)
