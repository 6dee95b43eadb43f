cimport cython
from libc.stdint cimport int64_t, uint64_t

from .planning.tuning cimport Tuning
from .rounds.searches cimport Searches
from .structures.adjacency cimport Adjacency
from .structures.bits cimport Bits
from .structures.buffers cimport IntList, VertexSet
from .structures.condensation cimport Condensation
from .structures.machine cimport address_of, unite_line, wide

cdef Tuning TUNING
cdef int64_t _STEPS_AT_A_TIME


@cython.final
cdef class Side:
    cdef Searches _searches
    cdef readonly Adjacency outward, inward
    cdef readonly VertexSet components
    cdef bint is_narrow

    cdef start(self)
    cpdef bint is_above(self) noexcept
    cdef bint try_add(self, Py_ssize_t component) except -1


@cython.final
cdef class NarrowBatch:
    cdef Condensation _condensation
    cdef Side _above, _below
    cdef readonly IntList edges

    cdef bint admits(self, Py_ssize_t source, Py_ssize_t target) except -1
    cpdef Side narrow_side(self)


@cython.final
cdef class SidePass:
    cdef Condensation _condensation
    cdef Side _side
    cdef uint64_t[::1] _rows
    cdef size_t _lines
    cdef Bits _row
    cdef int64_t[:, ::1] _table
    cdef int[::1] _inward_order

    cdef IntList old_order(self)
    cdef count_from_side(self, IntList order)
    cdef count_into_side(self, IntList order, int64_t sign)
    @cython.locals(one=uint64_t, bit=Py_ssize_t)
    cdef void _run(self, IntList order) noexcept
    @cython.locals(united=uint64_t, k=Py_ssize_t)
    cdef wide _push(self, Py_ssize_t component) noexcept
