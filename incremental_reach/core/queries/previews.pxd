cimport cython

from ..engine cimport Engine
from ..structures.buffers cimport IntList
from .reach cimport flood

@cython.locals(gainers=IntList, by_gainer=IntList)
cpdef tuple preview_insertion(Engine engine, Py_ssize_t tail, Py_ssize_t head)
cpdef tuple preview_removal(Engine engine, Py_ssize_t edge)
cdef tuple _losses_of_breakup(Engine engine, Py_ssize_t vertex)
cpdef tuple _losses_while_unlinked(Engine engine, Py_ssize_t edge)
