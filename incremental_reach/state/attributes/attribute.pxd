cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Attribute:
    cdef readonly str name
    cdef readonly dict own
    cdef int64_t era
    cdef bint has_had_decimals
    cdef str _kind

    cpdef put(self, Py_ssize_t vertex, object key)
