cimport cython
from libc.stdint cimport int64_t, uint64_t

from ..tuning cimport Tuning
from .arena cimport Arena
from .bits cimport Bits, PlainBits
from .machine cimport address_of, bit_at, bit_count, fetch_line, wide

cdef Tuning TUNING
cdef Py_ssize_t _START, _UNITS, _SIZE, _FIRST, _SPARSE


@cython.final
cdef class Rows:
    cdef readonly Arena arena
    cdef int64_t words_visited, lacked
    cdef int[::1] _table
    cdef size_t _table_lines
    cdef Bits _moved
    cdef Py_ssize_t _new_places

    cdef reserve(self, Py_ssize_t vertices, Bits room)
    cdef make_room(self, Py_ssize_t width)
    cpdef bint has_row(self, Py_ssize_t component) noexcept
    cdef bint create(self, Py_ssize_t component) except -1
    cdef void forget(self, Py_ssize_t component) noexcept
    @cython.locals(first=Py_ssize_t, its_first=Py_ssize_t, low=Py_ssize_t, high=Py_ssize_t)
    cdef void read(self, Py_ssize_t component, Py_ssize_t but, Bits bits) noexcept
    @cython.locals(word=uint64_t, size=Py_ssize_t)
    cdef void _read_plain(self, Py_ssize_t origin, Py_ssize_t low, Py_ssize_t high, Bits bits) noexcept
    @cython.locals(word=uint64_t, size=Py_ssize_t, start=Py_ssize_t, k=Py_ssize_t)
    cdef wide _read_less(
        self, Py_ssize_t origin, Py_ssize_t other, Py_ssize_t low, Py_ssize_t high, Bits bits
    ) noexcept
    cdef wide add_to(self, Py_ssize_t component, PlainBits plain) noexcept
    cdef bint has(self, Py_ssize_t component, Py_ssize_t place, Py_ssize_t vertex) noexcept
    cdef void expect(self, Py_ssize_t component) noexcept
    cdef void expect_place(
        self, int[::1] components, Py_ssize_t start, Py_ssize_t end, Py_ssize_t place
    ) noexcept
    cdef void expect_list(
        self, Py_ssize_t component, Bits bits, Py_ssize_t start, Py_ssize_t end
    ) noexcept
    cdef void _expect_word(self, Py_ssize_t component, Py_ssize_t place) noexcept
    @cython.locals(
        first=Py_ssize_t, top=Py_ssize_t, lacked=int64_t, new_places=Py_ssize_t, i=Py_ssize_t, place=Py_ssize_t,
        word=uint64_t,
    )
    cdef wide lacking(self, Py_ssize_t component, Bits bits, Py_ssize_t start, Py_ssize_t end) noexcept
    cdef unite(self, Py_ssize_t component, Bits bits, Py_ssize_t start, Py_ssize_t end)
    cdef void remove(self, Py_ssize_t component, Bits bits, Py_ssize_t start, Py_ssize_t end) noexcept
    cdef bint _has_room(self, Py_ssize_t component, Py_ssize_t low, Py_ssize_t high) noexcept
    @cython.locals(low=Py_ssize_t, high=Py_ssize_t, size=Py_ssize_t)
    cdef bint _move(self, Py_ssize_t component, Bits bits, Py_ssize_t start) except -1
    cdef bint _allocate(self, Py_ssize_t component, Py_ssize_t words, Py_ssize_t first) except -1
    cdef void _add_to_plain(self, Py_ssize_t component, Bits bits, Py_ssize_t start) noexcept
    @cython.locals(i=Py_ssize_t, to=Py_ssize_t, j=Py_ssize_t, place=Py_ssize_t, word=uint64_t)
    cdef void _add_to_sparse(self, Py_ssize_t component, Bits bits, Py_ssize_t start) noexcept
    @cython.locals(first=Py_ssize_t, i=Py_ssize_t)
    cdef Py_ssize_t _find(self, Py_ssize_t component, Py_ssize_t place) noexcept
    @cython.locals(low=Py_ssize_t, span=Py_ssize_t, half=Py_ssize_t)
    cdef Py_ssize_t _position(self, Py_ssize_t component, Py_ssize_t place) noexcept
    cdef Py_ssize_t _size(self, Py_ssize_t component) noexcept
    @cython.locals(start=Py_ssize_t)
    cdef Py_ssize_t _words_at(self, Py_ssize_t component) noexcept
    cdef Py_ssize_t _places_at(self, Py_ssize_t component) noexcept


cdef Py_ssize_t _sparse_room(Py_ssize_t units) noexcept
