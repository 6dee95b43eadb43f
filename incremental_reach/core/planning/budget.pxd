cimport cython
from libc.stdint cimport int64_t

from ..structures.condensation cimport Condensation
from .tuning cimport Tuning

cdef Tuning TUNING


@cython.final
cdef class SweepBudget:
    cdef Condensation _condensation
    cdef int64_t _extra_steps, _limit, _last_start, _last_single

    cdef void renew(self) noexcept
    cdef void note_pass(self) noexcept
    cdef bint favours_pass(self) noexcept
    cdef int64_t pass_steps(self) noexcept
    cdef int64_t left(self) noexcept
    cdef bint is_spent(self) noexcept
    cdef bint is_too_small_for(self, int64_t updates) noexcept
    cdef void note_sweep(self, int64_t work) noexcept
    cdef int64_t _size(self) noexcept
