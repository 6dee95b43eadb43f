cimport cython

from ...core.engine cimport Engine
from ...core.queries.reach cimport list_members, list_neighbours
from ...core.structures.buffers cimport IntList
from ...core.structures.queue cimport RankQueue

cdef Py_ssize_t _MANY_CHILDREN, _VERY_MANY_CHILDREN


@cython.final
cdef class Extremes:
    cdef Engine _engine
    cdef dict _own, _ranked_children, _most_ranked, _witnesses
    cdef bint _is_greatest, _is_fed, _is_whole
    cdef readonly list best
    cdef readonly dict replaced
    cdef readonly IntList _notes
    cdef IntList _found, _members, _stack
    cdef RankQueue _doubted

    cpdef note(self, Py_ssize_t first, Py_ssize_t second)
    @cython.locals(missing=Py_ssize_t)
    cpdef refresh(self, bint is_fed)
    @cython.locals(order=cython.int[::1], vertex=Py_ssize_t)
    cdef _work_out_all(self)
    cdef _doubt_the_noted(self)
    @cython.locals(is_live=bint)
    cdef bint _are_together(self, Py_ssize_t one, Py_ssize_t other) noexcept
    cdef _doubt(self, Py_ssize_t vertex)
    cdef _worsen_the_doubted(self)
    cdef _worsen(self, Py_ssize_t vertex, object key)
    @cython.locals(witness=Py_ssize_t)
    cdef _best_of_component(self, Py_ssize_t component, object enough)
    cdef _best_of_members(self, Py_ssize_t component, object enough, Py_ssize_t many)
    cdef _best_at(self, Py_ssize_t vertex, bint is_alone, Py_ssize_t many)
    @cython.locals(tail=Py_ssize_t, head=Py_ssize_t, is_there=bint)
    cdef _improve_the_noted(self)
    cdef _spread(self, Py_ssize_t start, object key)
    cdef _rank_children(self, Py_ssize_t hub, IntList children)
    cdef _tell_hub(self, Py_ssize_t parent, Py_ssize_t child)
    @cython.locals(child=Py_ssize_t)
    cdef _best_ranked_child(self, Py_ssize_t hub)
    cdef bint _beats(self, object one, object other) except -1
    cdef _set(self, Py_ssize_t vertex, object key)
    cdef IntList _neighbours(self, Py_ssize_t vertex, bint downward)
