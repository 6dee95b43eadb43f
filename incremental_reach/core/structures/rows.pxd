cimport cython
from libc.stdint cimport int64_t, uint64_t

from .bits cimport Bits
from .machine cimport address_of, fetch_line, line_at, subtract_line, wide

cdef Py_ssize_t _LARGEST_PAGE, _BYTES_A_VERTEX, _DROPPED
cdef Bits _NONE


@cython.final
cdef class Page:
    cdef uint64_t[::1] words
    cdef size_t lines


@cython.final
cdef class Rows:
    cdef readonly int64_t limit, used, work
    cdef readonly int[::1] width
    cdef int[::1] _page, _start
    cdef list _pages
    cdef Py_ssize_t _first_page, _free, _vertices

    cpdef clear(self)
    cpdef set_limit(self, int64_t limit)
    cdef reserve(self, Py_ssize_t vertices)
    cdef evict_oldest(self)
    cpdef bint has_row(self, Py_ssize_t component) noexcept
    cpdef bint had_row(self, Py_ssize_t component) noexcept
    cdef void drop(self, Py_ssize_t component) noexcept
    cdef void forget(self, Py_ssize_t component) noexcept
    cdef bint has(self, Py_ssize_t component, Py_ssize_t vertex) except -1
    cpdef words_of(self, Py_ssize_t component)
    cdef create(self, Py_ssize_t component, Py_ssize_t width)
    cdef widen(self, Py_ssize_t component, Py_ssize_t width)
    @cython.locals(one=uint64_t)
    cdef add(self, Py_ssize_t component, Py_ssize_t vertex)
    cdef unite(self, Py_ssize_t component, Py_ssize_t other)
    @cython.locals(other=Py_ssize_t, width=Py_ssize_t, overlap=Py_ssize_t)
    cdef members(self, Py_ssize_t component, Py_ssize_t but, Bits result)
    cdef lacking(self, Py_ssize_t component, Bits bits, Bits result)
    @cython.locals(k=Py_ssize_t)
    cdef add_all(self, Py_ssize_t component, Bits bits)
    @cython.locals(k=Py_ssize_t)
    cdef remove_all(self, Py_ssize_t component, Bits bits)
    cdef Page _page_of(self, Py_ssize_t component)
    cdef Py_ssize_t _at(self, Py_ssize_t component) noexcept
    @cython.locals(most=int64_t, size=int64_t, square=int64_t)
    cdef _open_page(self, Py_ssize_t width)
    @cython.locals(page=Page)
    cdef _evict_down_to(self, int64_t limit)


@cython.locals(i=Py_ssize_t)
cdef wide _unite(
    Page page, Py_ssize_t at, Page other, Py_ssize_t other_at, Py_ssize_t width
) noexcept
@cython.locals(size=Py_ssize_t, block=Py_ssize_t, kept=size_t, taken=size_t)
cdef wide _gather(
    Page page, Py_ssize_t start, Py_ssize_t width,
    Page other, Py_ssize_t other_start, Py_ssize_t overlap, Bits result
) noexcept
@cython.locals(size=Py_ssize_t, block=Py_ssize_t, taken=size_t)
cdef wide _subtract(Page page, Py_ssize_t start, Py_ssize_t width, Bits bits, Bits result) noexcept
