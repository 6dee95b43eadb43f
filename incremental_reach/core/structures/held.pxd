cimport cython
from libc.stdint cimport int64_t

from .buffers cimport IntList, VertexSet
from .changes cimport Watchers
from .condensation cimport Condensation

cdef int64_t UNLIMITED


@cython.final
cdef class HeldSet:
    cdef readonly Py_ssize_t number, bit, size
    cdef readonly int[::1] references
    cdef readonly IntList anchors
    cdef int64_t last_moved


@cython.final
cdef class HeldSets:
    cdef readonly list sets
    cdef Condensation _condensation
    cdef Watchers _watchers
    cdef IntList _stack
    cdef int64_t steps, spared, peak, _moves

    @cython.locals(held=HeldSet)
    cpdef reserve(self, Py_ssize_t vertices)
    @cython.locals(held=HeldSet, members=int64_t)
    cpdef int64_t members(self) except -1
    @cython.locals(mask=Py_ssize_t)
    cdef HeldSet add_set(self)
    cdef bint move(self, HeldSet held, Py_ssize_t component, int64_t budget) except -1
    cdef Py_ssize_t anchor(self, HeldSet held, Py_ssize_t i) noexcept
    @cython.locals(mask=Py_ssize_t)
    cdef lift(self, HeldSet held, int64_t[::1] gain, int64_t sign)
    @cython.locals(held=HeldSet)
    cdef add_edge(self, Py_ssize_t source, Py_ssize_t target)
    @cython.locals(held=HeldSet)
    cdef remove_edge(self, Py_ssize_t source, Py_ssize_t target)
    @cython.locals(held=HeldSet)
    cdef Py_ssize_t merge(self, Py_ssize_t one, Py_ssize_t other) except -1
    @cython.locals(held=HeldSet)
    cdef take_out(self, Py_ssize_t component, VertexSet leavers)
    @cython.locals(held=HeldSet)
    cdef release_all(self)
    @cython.locals(mask=Py_ssize_t)
    cdef release(self, HeldSet held)
    @cython.locals(
        crossing=Py_ssize_t, steps=int64_t, is_watched=bint, done=Py_ssize_t, following=Py_ssize_t
    )
    cdef bint _refer(self, HeldSet held, Py_ssize_t start, int64_t step, int64_t limit) except -1
    cdef void _take_back_edges(
        self, HeldSet held, Py_ssize_t component, Py_ssize_t stop, int64_t step
    ) noexcept
    cdef _refer_by_edges(self, Py_ssize_t component, VertexSet leavers, int64_t step)
    @cython.locals(held=HeldSet)
    cdef _count_reference(self, Py_ssize_t source, Py_ssize_t target, int64_t step)
    @cython.locals(part=Py_ssize_t)
    cdef _anchor_parts(self, HeldSet held, Py_ssize_t component, VertexSet leavers)
