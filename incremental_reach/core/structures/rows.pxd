cimport cython
from libc.stdint cimport int64_t, uint64_t

from .bits cimport Bits
from .machine cimport fetch_line, line_at, subtract_line, wide
from .pages cimport Page, Pages

cdef Py_ssize_t _BYTES_A_VERTEX, _DROPPED
cdef Bits _NONE


@cython.final
cdef class Rows:
    cdef readonly int64_t limit, work
    cdef readonly int[::1] first, end
    cdef int[::1] _page, _origin
    cdef Pages _pages
    cdef Py_ssize_t _vertices, _furthest_end

    cpdef int64_t used(self) noexcept
    cpdef clear(self)
    cpdef set_limit(self, int64_t limit)
    @cython.locals(room=Py_ssize_t)
    cdef reserve(self, Py_ssize_t vertices)
    cdef evict_oldest(self)
    cpdef bint has_row(self, Py_ssize_t component) noexcept
    cpdef bint had_row(self, Py_ssize_t component) noexcept
    cdef void drop(self, Py_ssize_t component) noexcept
    @cython.locals(number=Py_ssize_t, first=Py_ssize_t, width=Py_ssize_t)
    cdef forget(self, Py_ssize_t component)
    cdef bint has(self, Py_ssize_t component, Py_ssize_t vertex) except -1
    @cython.locals(first=object)
    cpdef as_integer(self, Py_ssize_t component)
    cdef create(self, Py_ssize_t component, Py_ssize_t first, Py_ssize_t end)
    @cython.locals(origin=Py_ssize_t, new_first=Py_ssize_t, new_end=Py_ssize_t)
    cdef widen(self, Py_ssize_t component, Bits bits)
    @cython.locals(one=uint64_t)
    cdef add(self, Py_ssize_t component, Py_ssize_t vertex)
    cdef unite(self, Py_ssize_t component, Py_ssize_t other)
    @cython.locals(
        lines=size_t, origin=Py_ssize_t, first=Py_ssize_t, end=Py_ssize_t,
        their_lines=size_t, their_origin=Py_ssize_t, shared_first=Py_ssize_t, shared_end=Py_ssize_t,
        size=Py_ssize_t, block=Py_ssize_t, kept=size_t, taken=size_t
    )
    cdef wide members(self, Py_ssize_t component, Py_ssize_t but, Bits result) noexcept
    @cython.locals(
        lines=size_t, origin=Py_ssize_t, first=Py_ssize_t, end=Py_ssize_t,
        size=Py_ssize_t, block=Py_ssize_t, taken=size_t
    )
    cdef wide lacking(self, Py_ssize_t component, Bits bits, Bits result) noexcept
    @cython.locals(k=Py_ssize_t)
    cdef add_all(self, Py_ssize_t component, Bits bits)
    @cython.locals(k=Py_ssize_t)
    cdef remove_all(self, Py_ssize_t component, Bits bits)
    cdef Page _page_of(self, Py_ssize_t component)
    cdef Py_ssize_t _at(self, Py_ssize_t component) noexcept
    @cython.locals(most=int64_t, square=int64_t)
    cdef int64_t _room_for_pages(self) noexcept
    cdef _evict_down_to(self, int64_t limit)


@cython.locals(i=Py_ssize_t)
cdef wide _unite(
    Page page, Py_ssize_t at, Page other, Py_ssize_t other_at, Py_ssize_t first, Py_ssize_t end
) noexcept
