cimport cython

from .engine cimport Engine
from .structures.buffers cimport IntList, VertexSet

cpdef bint reaches(Engine engine, Py_ssize_t tail, Py_ssize_t head) except -1
cpdef reached(Engine engine, IntList starts, bint downward)
cpdef members(Engine engine, Py_ssize_t vertex)
cpdef neighbours(Engine engine, Py_ssize_t vertex, bint downward)
cpdef list_neighbours(Engine engine, Py_ssize_t vertex, bint downward, IntList found)
@cython.locals(done=Py_ssize_t)
cpdef list path(Engine engine, Py_ssize_t start, Py_ssize_t end)
@cython.locals(gainers=VertexSet, by_gainer=IntList)
cpdef tuple preview_insertion(Engine engine, Py_ssize_t tail, Py_ssize_t head)
cpdef tuple preview_removal(Engine engine, Py_ssize_t edge)
cpdef list cycle_closed_by(Engine engine, Py_ssize_t tail, Py_ssize_t head)
@cython.locals(count=Py_ssize_t)
cpdef strong_component_count(Engine engine)
cdef VertexSet _flood(Engine engine, IntList starts, bint downward)
cdef tuple _losses_of_split(Engine engine, Py_ssize_t vertex)
cpdef tuple _losses_while_unlinked(Engine engine, Py_ssize_t edge)
