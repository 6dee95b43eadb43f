cimport cython

from ..rounds.searches cimport Searches
from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport IntList, VertexSet
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning

cdef Tuning TUNING

cpdef bint closes_cycle_around_hub(
    Searches searches, Py_ssize_t source, Py_ssize_t target
) except -1
@cython.locals(both_fall=bint)
cpdef bint breaks_off_around_hub(
    Condensation condensation, Py_ssize_t tail, Py_ssize_t head, VertexSet fallen
) except -1
@cython.locals(height=Py_ssize_t)
cpdef list lenders_in_braid(VertexSet gainers, Adjacency down, Py_ssize_t target)
@cython.locals(position=Py_ssize_t, ways=Py_ssize_t, braided=bint)
cdef bint _list_forks(VertexSet gainers, Adjacency down, IntList forks) except -1
