cimport cython

from .guard cimport Guard


@cython.final
cdef class Transaction:
    cdef Guard _guard
    cdef object _position, _key
    cdef Py_ssize_t _depth

    cdef _end(self)
