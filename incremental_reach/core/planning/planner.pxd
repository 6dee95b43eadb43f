cimport cython
from libc.stdint cimport int64_t

from ..rounds.outcome cimport Outcome
from ..rounds.round cimport Round
from ..rounds.row_round cimport RowRound
from ..structures.condensation cimport Condensation
from .row_policy cimport RowPolicy
from .search_planner cimport SearchPlanner

cdef Outcome COUNTED, TOO_COSTLY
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
    cdef Outcome insert(
        self, Py_ssize_t source, Py_ssize_t target, bint apart, int64_t budget, bint may_stage
    )
    cdef Outcome delete(self, Py_ssize_t source, Py_ssize_t target, int64_t budget, bint may_stage)
    cdef Outcome split(self, Py_ssize_t source, Py_ssize_t target, int64_t budget)
    cdef bint uses_rows(self) noexcept
    cdef bint begin_cut(self, Py_ssize_t component, int64_t budget) except -1
    cdef Outcome finish_cut(self)
    cdef reweigh(self, Py_ssize_t component, Py_ssize_t first, list changes)
    cdef tuple preview(self, Py_ssize_t source, Py_ssize_t target)
    cdef note_removal(self)
    cdef note_merged(self, Py_ssize_t component)
    cdef forget(self)
    cdef Outcome _play_on_rows(
        self, Py_ssize_t change, Py_ssize_t source, Py_ssize_t target, bint is_bridge
    )
    cdef bint _prepare_rows(self, Py_ssize_t change, Py_ssize_t source, Py_ssize_t target) except -1
