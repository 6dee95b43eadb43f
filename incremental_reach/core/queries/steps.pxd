cimport cython
from libc.stdint cimport int64_t

from ..batch.condense cimport NumberedDag, grouped_by_tail
from ..engine cimport Engine
from .reach cimport list_neighbours
from ..structures.buffers cimport IntList, VertexSet
from ..structures.graph cimport Graph

cdef int64_t _VERTICES_TO_A_TICK

@cython.locals(found=VertexSet, done=Py_ssize_t, position=Py_ssize_t)
cpdef tuple breadth_first(Engine engine, Py_ssize_t start, Py_ssize_t steps)
@cython.locals(
    starts=cython.int[::1], ends=cython.int[::1], weight=int64_t[:, ::1], sums=int64_t[:, ::1],
    seen_from=cython.int[::1], queue=cython.int[::1], work=int64_t, origin=int, head=int,
    size=Py_ssize_t, done=Py_ssize_t, level=Py_ssize_t, level_end=Py_ssize_t, edge=Py_ssize_t,
    i=Py_ssize_t, lane=Py_ssize_t,
)
cpdef sums_within(Engine engine, Py_ssize_t steps, Py_ssize_t first, Py_ssize_t lanes)
@cython.locals(dag=NumberedDag, depth=cython.int[::1], component=Py_ssize_t, edge=Py_ssize_t)
cpdef depths(Graph graph)
