cimport cython
from libc.stdint cimport int64_t

from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning

cdef Tuning TUNING


@cython.final
cdef class RowPolicy:
    cdef Condensation _condensation
    cdef readonly bint wants_rows, wants_turned, is_racing
    cdef int64_t _saved_along, _saved_turned
    cdef readonly int64_t limit, _losses
    cdef int64_t _price_of_rows, _race_length, _left_to_search, _left_to_rows

    cdef note_round(self, int64_t steps, int64_t gainers, int64_t novel)
    cdef note_pass(self, int64_t steps, int64_t side, bint is_above)
    @cython.locals(lead=int64_t)
    cdef void note_rows(self, int64_t steps, int64_t search_steps, int64_t at_stake) noexcept
    cdef void give_up(self) noexcept
    cdef int64_t price_of_rows(self) except -1
    @cython.locals(saved=int64_t)
    cdef _note_savings(self, int64_t along, int64_t turned)
    cdef void _begin_race(self, int64_t longer) noexcept
    cdef int64_t _price_of_switch(self) noexcept
    @cython.locals(fresh=int64_t, pairs=int64_t)
    cdef int64_t _steps_on_rows(self, int64_t rows, int64_t bits, bint visits_pairs) noexcept
