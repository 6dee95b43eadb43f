cimport cython
from libc.stdint cimport int64_t

from ..core.structures.machine cimport address_of, fetch_line

cdef int64_t _EMPTY, _REMOVED, _LOW_BITS, _SCATTER


@cython.final
cdef class Ids:
    cdef list _names
    cdef readonly int64_t[::1] _slots
    cdef size_t _lines
    cdef Py_ssize_t _taken

    @cython.locals(full_hash=int64_t, place=int64_t, vertex=Py_ssize_t)
    cpdef Py_ssize_t find(self, object label) except -2
    cdef prefetch(self, object label)
    cpdef enter(self, Py_ssize_t vertex)
    cpdef remove(self, Py_ssize_t vertex)
    cdef int64_t _slot_of(self, Py_ssize_t vertex) except -1
    @cython.locals(code=int64_t, place=Py_ssize_t, free=Py_ssize_t)
    cdef Py_ssize_t _place_of(self, int64_t slot) noexcept
    @cython.locals(entered=Py_ssize_t, new=Ids)
    cdef _make_room(self)


cdef int64_t _code_of(int64_t full_hash) noexcept
cdef int64_t _next_place(int64_t place, int64_t code) noexcept
cdef bint _is_same(object known, object label, int64_t full_hash) except -1
