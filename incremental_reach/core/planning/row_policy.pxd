cimport cython
from libc.stdint cimport int64_t

from ..rounds.recent_rows cimport RecentRows
from ..rounds.row_round cimport RowRound
from ..structures.condensation cimport Condensation
from .account cimport Account
from ..tuning cimport Tuning

cdef Tuning TUNING
cdef int64_t _VOTE


@cython.final
cdef class RowPolicy:
    cdef readonly bint is_on
    cdef RecentRows recent_rows
    cdef bint _is_growth, _began_small
    cdef readonly int64_t takings, turns, trial_left
    cdef int64_t _trial_steps
    cdef Condensation _condensation
    cdef RowRound _round
    cdef Account _search_excess, _saved_against_past, _saved_against_listing, _spent_wrong_way
    cdef int64_t _slow_steps, _slow_updates, _slow_growth, _caution, _lean, _free_fill
    cdef int64_t _past_search_steps, _past_vertices, _audited_steps, _audited_fill, _first_fill_end

    cdef void note_edge(self, Py_ssize_t source, Py_ssize_t target) noexcept
    @cython.locals(is_growth=bint, changed_rows=int64_t)
    cdef note_search(self, int64_t steps, int64_t gainers, int64_t novel)
    @cython.locals(listing_steps=int64_t, past_steps=int64_t)
    cdef note_row_round(self, bint is_bridge)
    cdef note_postponed(self)
    cdef bint is_refilling(self) noexcept
    cpdef drop(self)
    cdef int64_t price_of_rows(self) noexcept
    cdef _take_up(self)
    cdef _note_trial(self, int64_t steps)
    cdef _start(self, bint turned)
    cdef int64_t _audit(self) except? -1
    cdef int64_t _steps_so_far(self) noexcept
    cdef int64_t _listing_steps(self) noexcept
    @cython.locals(price=int64_t, update=int64_t)
    cdef int64_t _price(self) noexcept
    cdef bint _is_mostly_growth(self) noexcept
    cdef bint _favours_turned(self) noexcept
    @cython.locals(against=int64_t)
    cdef bint _is_wrong_way(self) noexcept
    @cython.locals(unanimous=int64_t)
    cdef int64_t _lead(self, int64_t percent) noexcept
    cdef int64_t _upkeep(self) noexcept
    cdef int64_t _excess_to_take_up(self) noexcept
    cdef bint _all_rows_fit(self) noexcept
    cdef bint _are_rows_small(self) noexcept
    cdef int64_t _bytes_of_all_rows(self) noexcept
    cdef int64_t _vertices(self) noexcept
    cdef int64_t _row_steps(self) noexcept
    cdef int64_t _fill_steps(self) noexcept
