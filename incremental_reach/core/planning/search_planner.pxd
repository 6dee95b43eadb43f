cimport cython
from libc.stdint cimport int64_t

from ..rounds.cone cimport Cone
from ..rounds.outcome cimport Outcome, counted_with, in_stages
from ..rounds.lift cimport lift_instead, list_overlappers
from ..rounds.recall cimport Recall
from ..rounds.remainder cimport advance_remainder, play_by_remainder, start_remainder
from ..rounds.round cimport Round
from ..structures.condensation cimport Condensation
from ..structures.held cimport HeldSet
from .held_policy cimport HeldPolicy
from .stages cimport choose_stages
from .tuning cimport Tuning

cdef Outcome COUNTED, TOO_COSTLY
cdef Tuning TUNING
cdef int64_t UNLIMITED


@cython.final
cdef class SearchPlanner:
    cdef readonly Round round
    cdef Recall recall
    cdef HeldPolicy holding
    cdef list _did_remainder_win
    cdef Condensation _condensation

    cdef Outcome insert(
        self, Py_ssize_t source, Py_ssize_t target, bint apart, int64_t budget, bint may_stage
    )
    cdef Outcome delete(self, Py_ssize_t source, Py_ssize_t target, int64_t budget, bint may_stage)
    cdef Outcome split(self, Py_ssize_t source, Py_ssize_t target, int64_t budget)
    cdef prepare_cut(self, Py_ssize_t component, int64_t budget)
    @cython.locals(is_changed=bint)
    cdef reweigh(self, Py_ssize_t component, Py_ssize_t first, list changes)
    cdef preview(self, Py_ssize_t source, Py_ssize_t target)
    cdef bint is_isolated(self, Py_ssize_t component) noexcept
    cdef _play_bridge(self)
    cdef _give_to_ancestors(self)
    cdef bint _closes_cycle_around_hub(self, Py_ssize_t source, Py_ssize_t target) except -1
    cdef _allow_subtrees(self, bint is_on_cycle)
    cdef Outcome _play_removal(self, bint may_stage)
    cdef int64_t _fewest_novel(self) noexcept
    cdef int64_t _most_novel(self) noexcept
    @cython.locals(kind=Py_ssize_t)
    cdef bint _try_remainder(self, Cone shared, int64_t novel) except -1
    cdef bint _try_lift(self, int64_t steps) except -1
    @cython.locals(fence=HeldSet)
    cdef list _find_gainers(self, bint may_stage)
