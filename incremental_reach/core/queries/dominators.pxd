cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList
from .subgraph cimport Subgraph, thread


@cython.final
cdef class DominatorTree:
    cdef Subgraph _subgraph
    cdef Py_ssize_t _size
    cdef int[::1] _number, _vertex, _parent, _semidominator, _dominator, _ancestor, _lowest
    cdef IntList _stack

    cpdef sum_subtrees(self, int64_t[:, :] table)
    @cython.locals(number=Py_ssize_t)
    cdef _search_depth_first(self, IntList roots)
    @cython.locals(
        first_in=cython.int[::1], next_in=cython.int[::1], is_root=cython.int[::1],
        first_waiting=cython.int[::1], next_waiting=cython.int[::1], best=Py_ssize_t, is_final=bint,
    )
    cdef _find_dominators(self, IntList roots)
    cdef Py_ssize_t _lowest_on_path(self, Py_ssize_t number, Py_ssize_t done_above) except -1
