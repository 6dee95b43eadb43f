cimport cython

from ..core.structures.sums cimport Span
from .digits cimport total_units
from .state cimport State
from .values cimport lanes_of, order_of


@cython.final
cdef class Threshold:
    cdef object _value, _name, _epoch, _kind, _least, __weakref__
    cdef dict _above, _cuts
    cdef readonly set suspects


@cython.locals(span=Span, vertex=Py_ssize_t)
cpdef dict drain(State state, Threshold threshold)
