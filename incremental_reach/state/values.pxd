cimport cython

from ..core.structures.sums cimport Span
from .digits cimport units_at, number, total_of
from .measures cimport Measure
from .order cimport Order
from .ranking cimport Ranking
from .state cimport State

cpdef count(State state, object label)
@cython.locals(measure=Measure)
cpdef total(State state, object label, object name)
cpdef weight(State state, object label, object name)
cpdef tuple lanes_of(State state, object name)
@cython.locals(ranking=Ranking, vertex=Py_ssize_t)
cpdef list top(State state, object k, object name)
@cython.locals(order=Order)
cpdef Order order_of(State state, object name, bint is_only_held=*)
cpdef dict drain_changes(State state, bint removed)
cpdef has_weights(State state)
