cimport cython
from libc.stdint cimport int64_t

from ..structures.condensation cimport Condensation
from ..tuning cimport Tuning
from .account cimport Account

cdef Tuning TUNING


@cython.final
cdef class RowPolicy:
    cdef Condensation _condensation
    cdef readonly bint wants_rows, wants_turned, is_racing
    cdef Account _saved_along, _saved_turned
    cdef readonly int64_t _losses
    cdef int64_t sunk, _race_length, _left_to_search, _left_to_rows

    cdef void note_round(self, int64_t steps, int64_t gainers, int64_t novel) noexcept
    cdef void note_pass(self, int64_t steps, int64_t side, bint is_above) noexcept
    cdef void note_rows(self, int64_t steps, int64_t search_steps) noexcept
    cdef void give_up(self) noexcept
    cdef void _note_savings(self, int64_t along, int64_t turned) noexcept
    cdef void _begin_race(self) noexcept
    cdef int64_t _price(self) noexcept
    @cython.locals(words=int64_t, pairs=int64_t)
    cdef int64_t _steps_on_rows(self, int64_t rows, int64_t bits, bint visits_pairs) noexcept
