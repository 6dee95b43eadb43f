cimport cython

from ..state cimport State
from .guard cimport Guard
from .processes cimport attempts, unlock_unless_in_transaction


@cython.final
cdef class Transaction:
    cdef Guard _guard
    cdef object _position, _open
    cdef Py_ssize_t _depth


@cython.locals(guard=Guard)
cpdef _begin(State state, tuple owner)
cdef _end(Guard guard, object key, Py_ssize_t depth)
