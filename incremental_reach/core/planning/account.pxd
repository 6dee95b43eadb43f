cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Account:
    cdef readonly int64_t steps

    cdef void add(self, int64_t steps) noexcept
    cdef void add_up_to(self, int64_t steps, int64_t most) noexcept
    cdef void add_or_clear(self, int64_t steps) noexcept
    cdef void reset(self, int64_t steps) noexcept
    cdef bint is_overdrawn(self) noexcept
