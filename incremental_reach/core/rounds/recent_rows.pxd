cimport cython
from libc.stdint cimport int64_t

from ..structures.adjacency cimport Adjacency
from ..structures.condensation cimport Condensation
from .row_round cimport RowRound


@cython.locals(order=cython.int[::1])
cpdef bint fill_recent_rows(RowRound by_rows, int64_t most_steps) except -1
cdef bint _compute(RowRound by_rows, Py_ssize_t component) except -1
@cython.locals(lowest_first=cython.int[::1], height=cython.int[::1])
cdef _by_height(Condensation condensation, Adjacency outward)
