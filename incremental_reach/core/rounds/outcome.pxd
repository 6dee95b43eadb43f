cimport cython

from ..structures.buffers cimport IntList


@cython.final
cdef class Outcome:
    cdef readonly bint is_too_costly
    cdef readonly IntList cycle
