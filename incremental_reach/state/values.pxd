cimport cython

from ..core.structures.sums cimport Span
from .digits cimport units_at, number, total_of
from .measures cimport Measure
from .ranking cimport Ranking
from .state cimport State

cpdef count(State state, object label)
@cython.locals(measure=Measure)
cpdef total(State state, object label, object name)
@cython.locals(span=Span)
cpdef weight(State state, object label, object name)
cpdef tuple lanes_of(State state, object name)
@cython.locals(ranking=Ranking, vertex=Py_ssize_t)
cpdef list top(State state, object k, object name)
cpdef dict drain_changes(State state, bint removed)
cpdef has_weights(State state)
