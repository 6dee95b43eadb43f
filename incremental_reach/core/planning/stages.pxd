cimport cython

from ..structures.buffers cimport IntList, VertexSet
from ..structures.adjacency cimport Adjacency
from .tuning cimport Tuning

cdef Tuning TUNING

@cython.locals(height=Py_ssize_t)
cpdef list choose_stages(VertexSet gainers, Adjacency down)
@cython.locals(position=Py_ssize_t, ways=Py_ssize_t, braided=bint)
cdef bint _list_forks(VertexSet gainers, Adjacency down, IntList forks) except -1
