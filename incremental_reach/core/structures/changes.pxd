cimport cython
from libc.stdint cimport int64_t, uint8_t

from .buffers cimport IntList, VertexSet
from .condensation cimport Condensation

cdef Py_ssize_t HELD_SETS
cdef int64_t UNLIMITED


cdef class ChangeLog:
    cdef Condensation _condensation
    cdef readonly VertexSet vertices
    cdef readonly int64_t reader_steps
    cdef int64_t most
    cdef readonly bint has_overflowed
    cdef VertexSet _whole

    cdef bint wants(self, int64_t more) noexcept
    cdef note_component(self, Py_ssize_t component)
    cdef note_restated(self, Py_ssize_t component)
    cdef note_lift(self, Py_ssize_t number, VertexSet spared)
    cpdef clear(self)


cdef class ValueLog(ChangeLog):
    cdef list _waiting
    cdef readonly uint8_t[::1] waits_in

    cdef note_restated(self, Py_ssize_t component)
    @cython.locals(waiting=IntList, bit=Py_ssize_t)
    cdef note_lift(self, Py_ssize_t number, VertexSet spared)
    cpdef clear(self)
    cpdef truncate(self, Py_ssize_t size)
    cdef _let_wait_from(self, Py_ssize_t start)
    @cython.locals(waiting=IntList, missing=Py_ssize_t, number=Py_ssize_t)
    cdef _let_wait(self, Py_ssize_t component)


@cython.final
cdef class Watchers:
    cdef readonly list logs

    @cython.locals(log=ChangeLog)
    cpdef note_vertex(self, Py_ssize_t vertex)
    @cython.locals(log=ChangeLog, steps=int64_t)
    cdef int64_t reader_steps(self) except -1
    @cython.locals(log=ChangeLog)
    cdef note_components(self, IntList members)
    @cython.locals(log=ChangeLog, is_wanted=bint)
    cdef bint wants(self, int64_t more) except -1
    @cython.locals(log=ChangeLog)
    cdef note_restated(self, Py_ssize_t component)
    @cython.locals(log=ChangeLog)
    cdef note_lift(self, Py_ssize_t number, VertexSet spared)
    @cython.locals(log=ChangeLog)
    cdef note_regrouping(self)
