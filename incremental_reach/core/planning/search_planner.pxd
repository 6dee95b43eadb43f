cimport cython
from libc.stdint cimport int64_t

from ..rounds.cone cimport Cone
from ..rounds.findings cimport Gainers
from ..rounds.outcome cimport Outcome
from ..rounds.remainder cimport apply_remainders, find_remainders, start_remainders
from ..rounds.round cimport Round
from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning
from .gainer_planner cimport GainerPlanner

cdef Outcome COUNTED, TOO_COSTLY
cdef Tuning TUNING
cdef int64_t UNLIMITED


@cython.final
cdef class SearchPlanner:
    cdef readonly Round round
    cdef GainerPlanner gainer_planner
    cdef Condensation _condensation
    cdef int64_t gainer_count, novel_count
    cdef list _did_remainders_win

    cdef Outcome play(
        self, Py_ssize_t source, Py_ssize_t target, int64_t sign, bint apart, int64_t budget
    )
    cdef Outcome delete_from_cycle(self, Py_ssize_t source, Py_ssize_t target, int64_t budget)
    cdef Gainers begin_cut(self, Py_ssize_t component, int64_t budget)
    cdef Outcome finish_cut(self, Gainers gainers)
    cdef reweigh(self, Py_ssize_t component, Py_ssize_t first, list changes)
    cdef bint _is_bridge(self, Py_ssize_t source, Py_ssize_t target, bint apart) noexcept
    cdef Outcome _count_bridge(self, Py_ssize_t source, Py_ssize_t target, int64_t sign)
    @cython.locals(is_counted=bint, outcome=Outcome)
    cdef Outcome _play(self)
    cdef bint _finish(self, Gainers gainers) except -1
    @cython.locals(kind=Py_ssize_t, steps=int64_t, turn=int64_t)
    cdef bint _try_remainders(self, Gainers gainers, Cone shared) except -1
    @cython.locals(below_source=int64_t, novel=int64_t)
    cdef int64_t _many_novel(self, Gainers gainers) noexcept
    cdef Cone _reached_by_all_gainers(self)
    cdef bint _is_isolated(self, Py_ssize_t component) noexcept
