cimport cython

cdef object _keys


@cython.final
cdef class TaskOwners:
    cdef list _keys_by_depth

    cdef claim(self, Py_ssize_t depth, object key)
    cdef release(self, object key)
    cdef check_call(self, Py_ssize_t depth)
