cimport cython

from ...core.engine cimport Engine
from ...core.structures.buffers cimport IntList
from .extremes cimport Extremes


@cython.final
cdef class Attribute:
    cdef readonly str name
    cdef readonly dict own, kept
    cdef Engine _engine
    cdef str _kind

    @cython.locals(extremes=Extremes)
    cpdef put(self, Py_ssize_t vertex, object key)
    @cython.locals(extremes=Extremes, i=Py_ssize_t)
    cdef note_edits(self, IntList history, Py_ssize_t start)
    @cython.locals(extremes=Extremes)
    cpdef Extremes extremes(self, bint is_greatest, bint is_fed)
