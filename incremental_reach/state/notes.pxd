cimport cython
from libc.stdint cimport int64_t

from ..core.structures.buffers cimport IntList


@cython.final
cdef class Notes:
    cdef readonly IntList pairs
    cdef int64_t _dropped
    cdef object __weakref__

    @cython.locals(kept=IntList)
    cdef add(self, Py_ssize_t first, Py_ssize_t second, int64_t most)
    cdef int64_t end(self) noexcept
    cdef int64_t first_unread(self, int64_t position) noexcept
