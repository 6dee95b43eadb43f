cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class EdgeValues:
    cdef readonly dict quantities, kinds
    cdef readonly set floats, decimals

    cpdef bint is_empty(self) except -1
    cpdef put(self, object key, object quantity, object kind)


cpdef int64_t key_of_edge(int64_t source, int64_t target) noexcept
cpdef tuple ends_of_key(int64_t key)
