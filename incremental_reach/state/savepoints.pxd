cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Savepoint:
    cdef Py_ssize_t history, inverses, entries, undrained
    cdef int64_t sequence
    cdef bint is_replay
    cdef tuple measures
    cdef object position


@cython.final
cdef class Savepoints:
    cdef readonly Py_ssize_t open
    cdef public Py_ssize_t depth
    cdef readonly list inverses
    cdef list entries, _stack

    cdef Savepoint at(self, Py_ssize_t level)
    cdef bint is_replaying(self) except -1
