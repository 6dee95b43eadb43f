cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from ..structures.bits cimport Bits
from ..structures.buffers cimport IntList
from ..structures.condensation cimport Condensation
from ..structures.machine cimport address_of, bit_at, unite_line, wide
from .links cimport Links
from .sides cimport Side

cpdef count_in_a_pass(Condensation condensation, Links links, Side side, IntList edges)


@cython.final
cdef class SidePass:
    cdef Condensation _condensation
    cdef Side _side
    cdef uint64_t[::1] _rows
    cdef size_t _lines
    cdef Bits _row
    cdef int64_t[::1] _row_weight
    cdef int64_t[:, ::1] _table
    cdef int[::1] _inward_order
    cdef uint8_t[::1] _has_row

    cdef IntList old_order(self)
    cdef count_from_side(self, IntList order)
    cdef count_into_side(self, IntList order, int64_t sign)
    @cython.locals(bit=Py_ssize_t, k=Py_ssize_t)
    cdef void _run(self, IntList order) noexcept
    @cython.locals(k=Py_ssize_t, is_like_last=bint)
    cdef wide _push(self, Py_ssize_t component) noexcept
