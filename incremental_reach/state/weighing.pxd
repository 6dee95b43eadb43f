cimport cython

from .digits cimport Kind, number, to_digits, units_at, units_of
from .measures cimport Measure, suited, widened
from .state cimport State

@cython.locals(before=Measure, measure=Measure)
cpdef weigh(State state, Py_ssize_t vertex, Py_ssize_t position, object weight)
@cython.locals(differing=Py_ssize_t)
cpdef forget_weights(State state, Py_ssize_t vertex)
@cython.locals(kind=Kind)
cpdef exact_weight(State state, Py_ssize_t vertex, Py_ssize_t position)
cpdef _put_weight(State state, Py_ssize_t vertex, Py_ssize_t position, object weight)
cdef _replace_measure(State state, Py_ssize_t position, Measure measure)
