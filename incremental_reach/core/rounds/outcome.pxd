cimport cython


@cython.final
cdef class Outcome:
    cdef readonly bint is_too_costly
    cdef readonly list stages, cycle


cpdef Outcome counted_with(list cycle)
cpdef Outcome in_stages(list stages)
