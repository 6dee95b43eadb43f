cimport cython
from libc.stdint cimport int64_t

from ..rounds.findings cimport Gainers
from ..rounds.outcome cimport Outcome
from ..rounds.round cimport Round
from ..rounds.row_round cimport RowRound
from ..structures.buffers cimport IntList
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning
from .budget cimport Budget
from .row_policy cimport RowPolicy
from .search_planner cimport SearchPlanner

cdef Tuning TUNING
cdef Py_ssize_t _INSERTION, _REMOVAL, _CUT


@cython.final
cdef class Planner:
    cdef readonly Round round
    cdef readonly SearchPlanner searching
    cdef readonly RowRound by_rows
    cdef readonly RowPolicy row_policy
    cdef Budget budget
    cdef Condensation _condensation
    cdef int64_t _cut_began

    cdef Outcome insert(self, Py_ssize_t source, Py_ssize_t target, bint apart, bint may_stage)
    cdef Outcome delete(self, Py_ssize_t source, Py_ssize_t target, bint may_stage)
    cdef Outcome delete_from_cycle(self, Py_ssize_t source, Py_ssize_t target)
    cdef bint chooses_pass(self, IntList edges, Py_ssize_t waiting) except -1
    @cython.locals(has_several=bint)
    cdef bint favours_cut(self, Py_ssize_t component) noexcept
    cdef Gainers begin_cut(self, Py_ssize_t component)
    cdef Outcome finish_cut(self, Gainers gainers)
    cdef reweigh(self, Py_ssize_t component, Py_ssize_t first, list changes)
    cdef note_removal(self)
    cdef note_merged(self, Py_ssize_t component)
    cdef note_breakup(self, Py_ssize_t component)
    cdef forget_rows(self)
    cdef _note_search(self, int64_t began)
    cdef bint _prepare_rows(self, Py_ssize_t change, Py_ssize_t source, Py_ssize_t target) except -1
    cdef _prepare(self, Py_ssize_t change, Py_ssize_t source, Py_ssize_t target)
    cdef Outcome _apply_rows(self, int64_t sign, bint is_bridge)
