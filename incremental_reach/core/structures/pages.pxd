cimport cython
from libc.stdint cimport int64_t, uint64_t

from .buffers cimport IntList
from .machine cimport address_of

cdef Py_ssize_t _LARGEST_PAGE, _KERNELS_HUGE_PAGE


@cython.final
cdef class Page:
    cdef uint64_t[::1] words
    cdef size_t lines


@cython.final
cdef class Pages:
    cdef list open
    cdef dict _vacated
    cdef int64_t used
    cdef Py_ssize_t oldest, taken_page, taken_start, _free

    @cython.locals(vacated=IntList)
    cdef take(self, Py_ssize_t width, int64_t most)
    @cython.locals(page=Page, vacated=IntList, i=Py_ssize_t)
    cdef give_back(self, Py_ssize_t number, Py_ssize_t start, Py_ssize_t width)
    @cython.locals(page=Page)
    cdef drop_down_to(self, int64_t most)
    @cython.locals(size=int64_t)
    cdef _open_page(self, Py_ssize_t width, int64_t most)
