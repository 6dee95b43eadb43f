cimport cython

from ..rounds.searches cimport Searches
from ..structures.buffers cimport IntList, VertexSet
from ..structures.adjacency cimport Adjacency


@cython.final
cdef class Subgraph:
    cdef readonly VertexSet vertices
    cdef readonly IntList tails, heads
    cdef int[::1] first_out, next_out

    cdef _gather(self, Searches searches, VertexSet region, Adjacency lists)
    @cython.locals(came_from=cython.int[::1], done=Py_ssize_t)
    cpdef list shortest_path(self, Py_ssize_t start, Py_ssize_t end)


cpdef thread(IntList ends, int[::1] first, int[::1] following)
