cimport cython

from ..core.structures.buffers cimport IntList
from ..core.structures.graph cimport Graph
from .ids cimport Ids

cdef Py_ssize_t MAX_EDGES, MAX_VERTICES

cpdef tuple as_pair(object edge, Py_ssize_t position)


@cython.final
cdef class Labels:
    cdef readonly list names
    cdef readonly Ids _ids
    cdef object _recent
    cdef Py_ssize_t _recent_id

    cpdef Py_ssize_t find(self, object label) except -2
    cdef prefetch(self, object label)
    cpdef Py_ssize_t id_of(self, object label) except -1
    cpdef IntList ids_of(self, object labels)
    @cython.locals(ids=cython.int[::1], i=Py_ssize_t)
    cpdef list of(self, object vertices)
    cpdef set set_of(self, IntList vertices)
    @cython.locals(i=Py_ssize_t)
    cdef undo(self, IntList history, Py_ssize_t size)
    cdef forget_retired(self, Graph graph)
    cdef expect(self, object label, Py_ssize_t vertex)
    cdef remove(self, Py_ssize_t vertex)
    cdef check_new(self, object label)
    cdef name(self, Py_ssize_t vertex, object label)


@cython.final
cdef class LabelledGraph:
    cdef readonly Labels labels
    cdef readonly Graph graph
    cdef readonly dict values

    cpdef Py_ssize_t add_vertex(self, object label) except -1
    cpdef add_edge(self, object source, object target)
    @cython.locals(tail=Py_ssize_t, source=str, target=str, previous=str)
    cpdef add_columns(self, list sources, list targets)
    @cython.locals(position=Py_ssize_t)
    cpdef add_edges(self, object pairs, object expected, object meter)
    cdef _link(self, Py_ssize_t tail, Py_ssize_t head, Py_ssize_t known)
