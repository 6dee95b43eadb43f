cimport cython
from libc.stdint cimport int64_t

from ..structures.adjacency cimport Adjacency
from ..structures.bits cimport Bits, PlainBits
from ..structures.buffers cimport IntList
from ..structures.columns cimport Columns
from ..structures.condensation cimport Condensation
from ..structures.machine cimport bit_at
from ..structures.rows cimport Rows
from ..tuning cimport Tuning
from .flood cimport Flood

cdef Tuning TUNING
cdef int64_t _PLACES_TO_64_VERTICES, _BYTES_A_VERTEX


@cython.final
cdef class Closure:
    cdef readonly Rows rows
    cdef readonly Columns columns
    cdef readonly Py_ssize_t vertices, width
    cdef readonly int64_t fill_steps
    cdef int64_t _fill_limit, _steps, _table_limit
    cdef Condensation _condensation
    cdef Adjacency _outward
    cdef Bits _found
    cdef PlainBits _plain
    cdef IntList _path
    cdef Flood _flood
    cdef bint _may_fill

    cdef int64_t steps(self) noexcept
    cpdef int64_t used(self) noexcept
    cdef int64_t price(self) noexcept
    cdef bint is_outgrown(self) noexcept
    @cython.locals(vertices=Py_ssize_t)
    cdef bint reserve(self) except -1
    cdef begin_update(self)
    cpdef Bits new_bits(self, Py_ssize_t lists)
    cdef bint has_row(self, Py_ssize_t component) except -1
    cdef compute_row(self, Py_ssize_t component, Bits bits)
    cpdef find(self, Py_ssize_t component, Py_ssize_t known, Bits bits)
    @cython.locals(done=Py_ssize_t, i=Py_ssize_t)
    cdef _search(self, Py_ssize_t start, Bits bits)
    cdef _add_members(self, Py_ssize_t component)
    cdef _fill(self, Py_ssize_t component)
