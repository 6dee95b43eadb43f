cimport cython

from ..batch.condense cimport NumberedDag
from ..planning.planner cimport Planner
from ..rounds.searches cimport Searches
from ..structures.adjacency cimport Adjacency
from ..structures.buffers cimport IntList, VertexSet
from ..structures.changes cimport Watchers
from ..structures.condensation cimport Condensation
from ..structures.held cimport HeldSets


@cython.final
cdef class Links:
    cdef Searches _searches
    cdef Condensation _condensation
    cdef HeldSets _held
    cdef Watchers _watchers
    cdef Planner _planner

    cdef remove(self, Py_ssize_t edge)
    cdef remove_all(self, Py_ssize_t vertex, Adjacency lists)
    cdef hide(self, Py_ssize_t edge)
    cdef show(self, Py_ssize_t edge)
    @cython.locals(merged=Py_ssize_t)
    cdef merge(self, IntList cycle)
    cdef IntList merge_cycles(self, VertexSet components, Adjacency lists)
    @cython.locals(keeps_rest=bint)
    cdef break_up(self, Py_ssize_t component, VertexSet fallen)
    cdef dissolve(self, Py_ssize_t component)
    cdef Py_ssize_t _merge_two(self, Py_ssize_t one, Py_ssize_t other) except -1
    cdef VertexSet _all_but_representative(self, Py_ssize_t component)
