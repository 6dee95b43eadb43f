cimport cython
from libc.stdint cimport int64_t

from ..core.engine cimport Engine
from ..core.structures.buffers cimport IntList
from ..core.structures.graph cimport Graph
from .notes cimport Notes
from .state cimport State

cdef Py_ssize_t COMPONENT, LOST, VALUE, WEIGHT


@cython.final
cdef class View:
    cdef readonly State state
    cdef readonly object kinds
    cdef State _followed
    cdef bint _is_turned
    cdef Notes _notes
    cdef int64_t _position
    cdef tuple _spans
    cdef list _names

    @cython.locals(successor=View)
    cpdef View following(self, State followed)
    @cython.locals(graph=Graph, engine=Engine)
    cdef Engine _new_engine(self)
    cdef _catch_up(self)
    @cython.locals(i=Py_ssize_t)
    cdef _follow(self, IntList pairs, Py_ssize_t start)
    cdef _follow_vertex(self, Py_ssize_t vertex)
    cdef _follow_weights(self, Py_ssize_t vertex)
    @cython.locals(is_wanted=bint)
    cdef _follow_edge(self, Py_ssize_t tail, Py_ssize_t head)
    cdef bint _has_kind(self, Py_ssize_t tail, Py_ssize_t head) except -1
    @cython.locals(pairs=IntList)
    cdef IntList _every_place(self)
