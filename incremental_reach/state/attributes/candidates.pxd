cimport cython

from ...core.engine cimport Engine
from ...core.queries.reach cimport list_members, list_neighbours
from ...core.structures.buffers cimport IntList

cdef Py_ssize_t _OWN


@cython.final
cdef class Candidates:
    cdef Engine _engine
    cdef dict _own, _sorted, _longest
    cdef list _best
    cdef bint _is_greatest
    cdef IntList _members, _children
    cdef Py_ssize_t member, child

    cdef bint beats(self, object one, object other) except -1
    cdef offer(self, Py_ssize_t member, Py_ssize_t child)
    cdef forget(self, Py_ssize_t component)
    cdef find_best(self, Py_ssize_t component, Py_ssize_t many)
    @cython.locals(looked=Py_ssize_t)
    cdef tuple _scan(self, Py_ssize_t component, list entries)
    @cython.locals(member=Py_ssize_t, child=Py_ssize_t, is_there=bint)
    cdef _best_of_sorted(self, Py_ssize_t component)
    @cython.locals(is_inside=bint)
    cdef _key_of(self, Py_ssize_t member, Py_ssize_t child)
