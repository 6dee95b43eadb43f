cimport cython

from ..structures.buffers cimport IntList


@cython.final
cdef class Outcome:
    cdef readonly bint is_too_costly
    cdef readonly list lenders
    cdef readonly IntList cycle


cpdef Outcome counted_with(IntList cycle)
cpdef Outcome in_stages(list lenders)
