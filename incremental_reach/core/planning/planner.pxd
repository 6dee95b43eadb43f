cimport cython
from libc.stdint cimport int64_t

from ..rounds.round cimport Round
from ..rounds.row_round cimport RowRound
from ..structures.buffers cimport IntList
from ..structures.condensation cimport Condensation
from .row_policy cimport RowPolicy
from .search_planner cimport SearchPlanner

cdef Py_ssize_t _INSERTION, _REMOVAL, _CUT


@cython.final
cdef class Planner:
    cdef readonly Round round
    cdef readonly SearchPlanner searching
    cdef readonly RowRound by_rows
    cdef readonly RowPolicy row_policy
    cdef Condensation _condensation
    cdef int64_t _cut_began

    @cython.locals(is_alone=bint)
    cdef insert(
        self, Py_ssize_t source, Py_ssize_t target, bint apart, int64_t budget, IntList stages
    )
    cdef delete(self, Py_ssize_t source, Py_ssize_t target, int64_t budget, IntList stages)
    cdef bint begin_cut(self, Py_ssize_t component, int64_t budget) except -1
    cdef finish_cut(self)
    cdef forget(self)
    cdef bint _play_on_rows(
        self, Py_ssize_t change, Py_ssize_t source, Py_ssize_t target, bint is_bridge
    ) except -1
    cdef bint _prepare_rows(self, Py_ssize_t change, Py_ssize_t source, Py_ssize_t target) except -1
