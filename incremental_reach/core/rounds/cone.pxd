cimport cython
from libc.stdint cimport int64_t

from ..structures.buffers cimport IntList
from ..structures.adjacency cimport Adjacency
from ..structures.condensation cimport Condensation
from ..structures.queue cimport RankQueue
from ..tuning cimport Tuning

cdef Tuning TUNING
cdef int64_t _LAST_STAMP, _EXHAUSTED


@cython.final
cdef class Cone:
    cdef int[::1] stamp
    cdef Py_ssize_t root, inside, held_bit
    cdef public Py_ssize_t _outside
    cdef Condensation _condensation
    cdef Adjacency _outward, _inward
    cdef RankQueue _queue
    cdef Py_ssize_t _edge
    cdef int64_t _horizon
    cdef IntList _path

    cdef reset(self, Py_ssize_t root)
    cdef cover(self, Py_ssize_t held_bit)
    cdef bint contains(self, Py_ssize_t component) except -1
    cdef bint _search(self, Py_ssize_t component) except -1
    cdef _probe(self)
    cdef _descend(self, Py_ssize_t component)
    cdef _accept_probe(self)
    cdef void _abandon_probe(self) noexcept
    cdef _walk(self)
    cdef void _begin(self, Py_ssize_t component) noexcept
    cdef int64_t _rank(self, Py_ssize_t component) noexcept
    cdef _enqueue(self, Py_ssize_t component)
