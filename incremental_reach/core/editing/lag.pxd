cimport cython

cdef int _NONE, _EDGES_WAIT, _SWEEP_DUE, _SUMS_LOST, _UNFINISHED


@cython.final
cdef class Lag:
    cdef int _value

    cpdef bint is_none(self) noexcept
    cpdef bint is_unfinished(self) noexcept
    cpdef bint do_edges_wait(self) noexcept
    cpdef bint is_sweep_due(self) noexcept
    cpdef bint are_sums_lost(self) noexcept
    cdef void begin_change(self) noexcept
    cdef void end_change(self) noexcept
    cdef void let_edges_wait(self) noexcept
    cdef void await_sweep(self) noexcept
    cdef void lose_sums(self) noexcept
    cdef void note_counted(self) noexcept
