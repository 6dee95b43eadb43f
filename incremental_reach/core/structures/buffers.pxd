cimport cython

cdef Py_ssize_t _LAST_BASE


cdef class IntList:
    cdef public int[::1] items
    cdef public Py_ssize_t size

    cdef Py_ssize_t push(self, Py_ssize_t item) except -1
    cdef push_pair(self, Py_ssize_t first, Py_ssize_t second)
    cdef Py_ssize_t pop(self) noexcept
    cdef _grow(self)


@cython.final
cdef class VertexSet(IntList):
    cdef public int[::1] slot
    cdef public Py_ssize_t base
    cdef Py_ssize_t expanded, next_edge

    cpdef VertexSet emptied(self, Py_ssize_t vertices)
    cdef clear(self)
    cdef restart(self, Py_ssize_t vertex)
    cdef bint has(self, Py_ssize_t vertex) noexcept
    cdef bint sees_first(self, Py_ssize_t vertex) noexcept
    cdef Py_ssize_t position(self, Py_ssize_t vertex) noexcept
    cdef Py_ssize_t add(self, Py_ssize_t vertex) except -1
    cdef void truncate(self, Py_ssize_t size) noexcept
    cdef _start_again(self)
