cimport cython

from ..engine cimport Engine
from ..structures.buffers cimport IntList, VertexSet

cpdef bint reaches(Engine engine, Py_ssize_t tail, Py_ssize_t head) except -1
cpdef reached(Engine engine, IntList starts, bint downward)
cpdef IntList members(Engine engine, Py_ssize_t vertex)
cpdef list_members(Engine engine, Py_ssize_t vertex, IntList found)
cpdef IntList neighbours(Engine engine, Py_ssize_t vertex, bint downward)
cpdef list_neighbours(Engine engine, Py_ssize_t vertex, bint downward, IntList found)
@cython.locals(done=Py_ssize_t)
cpdef list path(Engine engine, Py_ssize_t start, Py_ssize_t end)
cpdef list cycle_closed_by(Engine engine, Py_ssize_t tail, Py_ssize_t head)
cpdef VertexSet flood(Engine engine, IntList starts, bint downward)
