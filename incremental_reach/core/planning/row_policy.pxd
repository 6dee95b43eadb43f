cimport cython
from libc.stdint cimport int64_t

from ..rounds.row_round cimport RowRound
from ..structures.condensation cimport Condensation
from .tuning cimport Tuning

cdef Tuning TUNING
cdef int64_t _VOTE


@cython.final
cdef class RowPolicy:
    cdef readonly bint is_on
    cdef readonly int64_t takings, turns
    cdef Condensation _condensation
    cdef RowRound _round
    cdef int64_t _rent, _slow_updates, _caution, _lean, _regret
    cdef int64_t _history_credit, _listing_credit, _free_fill
    cdef int64_t _search_steps, _vertices_then, _audited_steps, _audited_fill

    cdef void note_edge(self, Py_ssize_t source, Py_ssize_t target) noexcept
    cdef note_search(self, int64_t steps)
    @cython.locals(by_listing=int64_t, lean=int64_t, is_wrong_way=bint)
    cdef note_row_round(self, bint is_bridge)
    cpdef drop(self)
    cdef _take_up(self)
    cdef _start(self, bint turned)
    cdef int64_t _audit(self) except? -1
    cdef int64_t _steps_so_far(self) noexcept
    cdef int64_t _listing_steps(self) noexcept
    cdef int64_t _price(self) noexcept
    cdef bint _favours_turned(self) noexcept
    cdef int64_t _vertices(self) noexcept
    cdef int64_t _row_steps(self) noexcept
    cdef int64_t _fill_steps(self) noexcept
