cimport cython
from libc.stdint cimport int64_t

from ..structures.changes cimport Watchers
from ..structures.condensation cimport Condensation
from ..structures.held cimport HeldSets
from ..tuning cimport Tuning

cdef Tuning TUNING
cdef int64_t UNLIMITED


@cython.final
cdef class Budget:
    cdef Condensation _condensation
    cdef HeldSets _held
    cdef Watchers _watchers
    cdef int64_t price_of_rows
    cdef int64_t _dense_steps, _stretch_began, _last_pass, _edit_began, _costliest
    cdef int64_t _edits, _expected_edits, _last_length

    cdef void begin_stretch(self) noexcept
    cdef void expect(self, int64_t edits) noexcept
    cdef void excuse(self, int64_t steps) noexcept
    cdef void note_edit(self) noexcept
    cdef void note_pass(self, int64_t edges) noexcept
    cdef void note_sweep(self, int64_t work) noexcept
    @cython.locals(spent=int64_t)
    cdef bint favours_waiting(self) noexcept
    @cython.locals(spent=int64_t, price=int64_t)
    cdef bint favours_pass(self, int64_t waiting) except -1
    @cython.locals(price=int64_t, each=int64_t)
    cdef bint is_worth_a_pass(self, int64_t edges, int64_t waiting) except -1
    @cython.locals(spent=int64_t, under_way=int64_t, to_come=int64_t)
    cdef bint favours_sweep(self) except -1
    cdef bint favours_sweep_for(self, int64_t updates) noexcept
    cdef int64_t round_limit(self) noexcept
    cdef int64_t breakup_limit(self) noexcept
    @cython.locals(for_edges=int64_t)
    cdef int64_t price_of_pass(self) noexcept
    @cython.locals(work=int64_t, costliest=int64_t)
    cdef int64_t _usual_steps(self) noexcept
    cdef int64_t _edits_to_come(self) noexcept
    @cython.locals(price=int64_t)
    cdef int64_t _price_of_sweep(self) except? -1
    cdef int64_t _price_of_rankings(self) except -1
    @cython.locals(members_size=int64_t)
    cdef int64_t _price_of_caches(self) except -1
    cdef int64_t _size(self) noexcept


cdef bint _has_paid_for(double price, double spent, double to_come) noexcept
