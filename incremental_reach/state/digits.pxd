cimport cython
from libc.stdint cimport int64_t

from ..core.structures.sums cimport Span, Sums


@cython.final
cdef class Kind:
    cdef readonly bint floating, is_integer
    cdef readonly object places
    cdef object _step


@cython.locals(largest=object, lowest=object)
cpdef tuple places_of(object weights, object base)
cpdef units_of(object weight, Span span)
cpdef list to_digits(object units, Span span)
cpdef from_digits(list digits, object base)
@cython.locals(units=object, lane=Py_ssize_t)
cpdef units_at(int64_t[:, ::1] table, Span span, Py_ssize_t vertex)
cpdef total_units(Sums sums, Span span, Py_ssize_t component)
cpdef total_of(Sums sums, Span span, Py_ssize_t component, Kind kind)
cpdef number(object units, Span span, Kind kind)
@cython.locals(
    digits=int64_t[::1], sign=int64_t, mantissa=int64_t, left=Py_ssize_t, taken=Py_ssize_t,
    lane=Py_ssize_t, column=Py_ssize_t,
)
cdef _take_leading_bits(const int64_t[:, :] table, int64_t[::1] mantissas, int[::1] exponents)
@cython.locals(carry=int64_t)
cdef int64_t _carry(
    const int64_t[:, :] table, Py_ssize_t column, int64_t sign, int64_t[::1] digits
) noexcept
