cimport cython
from libc.stdint cimport int64_t

from ..core.queries.reach cimport list_neighbours
from ..core.structures.buffers cimport IntList
from .digits cimport Kind
from .notes cimport Notes
from .state cimport State
from .weighing cimport exact_weight

cdef Py_ssize_t LOST, PRESENCE, WEIGHT, _HUB


@cython.final
cdef class Hub:
    cdef readonly dict terms
    cdef readonly set changed
    cdef object total


@cython.final
cdef class Rollups:
    cdef Notes _notes
    cdef int64_t _position
    cdef object _span, type
    cdef readonly list values
    cdef dict hubs
    cdef IntList _found, _stack

    @cython.locals(start=int64_t)
    cdef refresh(self, State state, Py_ssize_t position, IntList starts)
    cdef list_children(self, State state, Py_ssize_t vertex, IntList found)
    @cython.locals(i=Py_ssize_t)
    cdef _read_notes(self, State state, Py_ssize_t start)
    cdef _make_stale(self, Py_ssize_t vertex, Py_ssize_t child)
    @cython.locals(hub=Hub)
    cdef _work_out(self, State state, Py_ssize_t position, Py_ssize_t vertex)


cpdef rollup(State state, object label, object name)
@cython.locals(i=Py_ssize_t, vertex=Py_ssize_t, children=IntList)
cpdef dict explode(State state, object label)
@cython.locals(kept=Rollups)
cdef list _of_vertices(State state, IntList vertices, object name)
@cython.locals(path=IntList, waiting=IntList)
cdef IntList _children_first(State state, IntList starts, Rollups kept)
cdef void _reverse_from(IntList items, Py_ssize_t first) noexcept
cdef _type_for(State state, Kind kind)
cdef _as(object number_type, object number)
@cython.locals(total=object)
cdef _summed(object number_type, object terms)
cdef _exactly(object term)
