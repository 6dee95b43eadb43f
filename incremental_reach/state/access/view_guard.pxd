cimport cython

from ..state cimport State
from ..view cimport View
from .guard cimport Guard


@cython.final
cdef class ViewGuard:
    cdef Guard _guard
    cdef readonly View _view


cpdef _answer(State state, ViewGuard guard, object step, tuple arguments)
