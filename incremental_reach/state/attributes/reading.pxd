cimport cython

from ..state cimport State
from .attribute cimport Attribute
from .extremes cimport Extremes

cpdef extreme(State state, object label, object name, bint is_greatest)
@cython.locals(extremes=Extremes)
cpdef Extremes up_to_date(State state, Attribute attribute, bint is_greatest)
cdef _value(object key)
