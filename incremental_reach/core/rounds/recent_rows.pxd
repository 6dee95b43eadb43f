cimport cython

from ..structures.adjacency cimport Adjacency
from ..structures.condensation cimport Condensation
from .row_round cimport RowRound


@cython.final
cdef class RecentRows:
    cdef RowRound _by_rows
    cdef int[::1] _order
    cdef Py_ssize_t _done

    cdef fill(self)


@cython.locals(lowest_first=cython.int[::1], height=cython.int[::1])
cdef _by_height(Condensation condensation, Adjacency outward)
