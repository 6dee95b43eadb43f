cimport cython
from libc.stdint cimport int64_t

from .editing.editor cimport Editor
from .editing.lag cimport Lag
from .planning.planner cimport Planner
from .rounds.searches cimport Searches
from .structures.changes cimport Watchers
from .structures.condensation cimport Condensation
from .structures.graph cimport Graph
from .structures.held cimport HeldSets
from .structures.sums cimport Sums
from .tuning cimport Tuning

cdef Tuning TUNING
cdef int _ADD_VERTEX, _REVIVE, _REMOVE_VERTEX, _ADD_EDGE, _REMOVE_EDGE


@cython.final
cdef class Engine:
    cdef readonly Graph graph
    cdef readonly Condensation condensation
    cdef readonly Watchers watchers
    cdef readonly HeldSets held
    cdef readonly Searches searches
    cdef readonly Planner planner
    cdef readonly Editor editor
    cdef public object workers
    cdef readonly Lag lag
    cdef readonly int64_t rebuilds
    cdef int64_t version

    cdef Py_ssize_t add_vertex(self) except -1
    cdef bint add_edge(self, Py_ssize_t tail, Py_ssize_t head) except -1
    cdef remove_edge(self, Py_ssize_t edge)
    cdef remove_vertex(self, Py_ssize_t vertex)
    cdef revive(self, Py_ssize_t vertex)
    cpdef set_weight(self, Py_ssize_t vertex, Py_ssize_t first, list digits)
    cpdef change(self, object step, tuple arguments)
    cpdef defer(self)
    cpdef catch_up(self, object meter)
    cpdef undo(self, Py_ssize_t size)
    cpdef int64_t count(self, Py_ssize_t vertex) noexcept
    cpdef Sums sums(self)
    cpdef Py_ssize_t component(self, Py_ssize_t vertex) noexcept
    cpdef Py_ssize_t held_masks(self) except -1
    cdef int64_t _begin_change(self) noexcept
    cdef _end_change(self, int64_t start)
    @cython.locals(result=Py_ssize_t)
    cdef Py_ssize_t _edit(self, int kind, Py_ssize_t first, Py_ssize_t second) except -1
    cdef _invert(self, Py_ssize_t first, Py_ssize_t second)
