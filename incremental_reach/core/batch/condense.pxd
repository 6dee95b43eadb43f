cimport cython
from libc.stdint cimport int64_t

cdef int _CLOSED

@cython.locals(offset=cython.int[::1], grouped=cython.int[::1])
cpdef tuple grouped_by_tail(Py_ssize_t vertices, const int[::1] tails, const int[::1] heads)


@cython.final
cdef class NumberedDag:
    cdef readonly Py_ssize_t size, edges
    cdef readonly int[::1] start, child, subtree, leader, component
    cdef int[::1] _state, _last_parent, _offset, _head

    @cython.locals(own=int64_t[:, ::1])
    cpdef sum_by_component(self, const int64_t[:, :] weight)
    cdef void _flag_heads(self, Py_ssize_t vertices) noexcept
    @cython.locals(path=int64_t[:, ::1], waiting=int64_t[::1])
    cdef _search(self, Py_ssize_t vertices, object meter)
    cdef Py_ssize_t _skip_visited(self, Py_ssize_t vertex, Py_ssize_t edge) noexcept
    cdef void _record_children(self, Py_ssize_t vertex) noexcept
    cdef void _close(self, Py_ssize_t leader) noexcept
