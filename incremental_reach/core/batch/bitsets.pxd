cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from ..structures.machine cimport address_of, bit_count, fetch_line, release_gil, take_gil, unite_line, wide

cdef Py_ssize_t AHEAD


@cython.final
cdef class BitsetSweep:
    cdef public object sums
    cdef public int64_t work
    cdef const int[::1] _start, _parent, _targets, _limits
    cdef const int64_t[:, ::1] _own
    cdef int64_t[:, ::1] _sums, _by_byte
    cdef uint64_t[::1] _rows, _waiting
    cdef size_t _lines
    cdef int[::1] _row_of, _free
    cdef uint8_t[::1] _is_count
    cdef Py_ssize_t _lanes, _size, _top

    @cython.locals(first=Py_ssize_t, stop=Py_ssize_t, step=Py_ssize_t, released=size_t)
    cpdef run(self, object parts)
    @cython.locals(one=uint64_t, position=Py_ssize_t, row=Py_ssize_t, lowest=Py_ssize_t, bit=Py_ssize_t)
    cdef Py_ssize_t _seed(self, Py_ssize_t block) noexcept nogil
    @cython.locals(half=Py_ssize_t, place=Py_ssize_t, bit=Py_ssize_t, byte=Py_ssize_t, weight=int64_t)
    cdef void _tabulate(self, Py_ssize_t lane, Py_ssize_t begin, Py_ssize_t bits) noexcept nogil
    @cython.locals(
        one=uint64_t, waiting=uint64_t, place=Py_ssize_t, position=Py_ssize_t, row=Py_ssize_t,
        above=Py_ssize_t, top=Py_ssize_t, is_new=Py_ssize_t,
        parent=Py_ssize_t, edge=Py_ssize_t, stop=Py_ssize_t, lane=Py_ssize_t, k=Py_ssize_t,
        steps=int64_t, count=int64_t,
    )
    cdef wide _push(self, Py_ssize_t lowest, Py_ssize_t limit) noexcept nogil
    @cython.locals(total=int64_t, word=uint64_t, k=Py_ssize_t, byte=Py_ssize_t)
    cdef int64_t _weigh(self, Py_ssize_t lane, Py_ssize_t row) noexcept nogil
