cimport cython
from libc.stdint cimport int64_t

from ...core.engine cimport Engine
from ...core.queries.reach cimport list_members, list_neighbours
from ...core.structures.buffers cimport IntList
from ...core.structures.queue cimport RankQueue
from ..notes cimport Notes
from .attribute cimport Attribute
from .candidates cimport Candidates

cdef Py_ssize_t _MANY, _VERY_MANY, COMPONENT, LOST, WEIGHT
cdef object _DOUBTED


@cython.final
cdef class Extremes:
    cdef Engine _engine
    cdef Notes _notes
    cdef int64_t _position, _era
    cdef Attribute _attribute
    cdef bint _is_greatest, _is_fed
    cdef readonly list best
    cdef readonly dict replaced
    cdef Candidates _candidates
    cdef RankQueue _queue
    cdef dict _pending, _newcomers
    cdef IntList _members, _found

    @cython.locals(is_same_era=bint, start=int64_t)
    cpdef refresh(self, bint is_fed)
    cpdef Py_ssize_t holder(self, Py_ssize_t vertex) except -1
    cdef _comparing(self)
    @cython.locals(order=cython.int[::1], vertex=Py_ssize_t)
    cdef _work_out_all(self)
    @cython.locals(i=Py_ssize_t)
    cdef _read_notes(self, Py_ssize_t start)
    cdef _regroup(self, Py_ssize_t vertex)
    cdef _queue_up(self, Py_ssize_t vertex, object offer)
    cdef _settle(self, Py_ssize_t component)
    cdef _hand_up(self, Py_ssize_t vertex, object key)
    cdef _set(self, Py_ssize_t vertex, object key)
    cdef IntList _neighbours(self, Py_ssize_t vertex, bint downward)
