cimport cython
from libc.stdint cimport int64_t

from ..rounds.findings cimport Gainers
from ..rounds.outcome cimport Outcome
from ..rounds.round cimport Round
from ..rounds.row_round cimport RowRound
from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport VertexSet
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning
from .budget cimport Budget
from .row_policy cimport RowPolicy
from .search_planner cimport SearchPlanner

cdef Tuning TUNING


@cython.final
cdef class Planner:
    cdef readonly Round round
    cdef readonly SearchPlanner searching
    cdef readonly RowRound by_rows
    cdef readonly RowPolicy row_policy
    cdef readonly int64_t takings
    cdef Budget budget
    cdef Condensation _condensation
    cdef int64_t _booked_steps, _booked_fill, _paid_fill

    @cython.locals(outcome=Outcome)
    cdef Outcome play(self, Py_ssize_t source, Py_ssize_t target, int64_t sign, bint apart)
    cdef Outcome delete_from_cycle(self, Py_ssize_t source, Py_ssize_t target)
    @cython.locals(spares_rows=bint)
    cdef bint chooses_pass(
        self, Py_ssize_t edges, Py_ssize_t waiting, VertexSet side, Adjacency outward
    ) except -1
    @cython.locals(has_several=bint)
    cdef Adjacency edges_before_cut(self, Py_ssize_t component)
    cdef Gainers begin_cut(self, Py_ssize_t component)
    cdef Outcome finish_cut(self, Gainers gainers)
    cdef reweigh(self, Py_ssize_t component, Py_ssize_t first, list changes)
    cdef note_removal(self)
    cdef note_merged(self, Py_ssize_t component)
    cdef note_breakup(self, Py_ssize_t component)
    cdef forget_rows(self)
    @cython.locals(by_rows=RowRound)
    cdef RowRound _rows_as_wanted(self)
    @cython.locals(racing=int64_t, gainers=int64_t)
    cdef _book(self, RowRound by_rows, int64_t search_steps)
