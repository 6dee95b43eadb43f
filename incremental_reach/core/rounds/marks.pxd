cimport cython
from libc.stdint cimport int64_t, uint64_t

from ..structures.buffers cimport IntList, VertexSet
from ..structures.condensation cimport Condensation
from .trace cimport Trace


@cython.final
cdef class Marks:
    cdef readonly IntList sources, _targets, _boundary, _leaders
    cdef int64_t[:, ::1] _tally, _by_nibble
    cdef Condensation _condensation
    cdef Trace _trace
    cdef VertexSet _source_set, _target_set
    cdef int64_t _deadline
    cdef bint _takes_subtrees
    cdef uint64_t[::1] _word
    cdef int[::1] _leader, _earlier_leader, _slots
    cdef Py_ssize_t _capacity, _lanes

    cdef void clear(self) noexcept
    cdef load(
        self, Trace trace, VertexSet sources, VertexSet targets, bint takes_subtrees,
        int64_t deadline,
    )
    cdef find_boundary(self)
    @cython.locals(passes=Py_ssize_t)
    cdef mark(self)
    @cython.locals(by_marks=bint)
    cdef bint weigh(self) except -1
    cdef Py_ssize_t source(self, Py_ssize_t i) noexcept
    cdef int64_t tally_of(self, Py_ssize_t lane, Py_ssize_t i) noexcept
    @cython.locals(lane=Py_ssize_t)
    cdef void add_tallies(self, int64_t sign) noexcept
    cdef _number_nodes(self, Trace trace, VertexSet sources, VertexSet targets)
    cdef bint _can_afford(self, int64_t passes) noexcept
    cdef int64_t _pass_cost(self) noexcept
    @cython.locals(size=Py_ssize_t, slot=Py_ssize_t)
    cdef _refine(self)
    @cython.locals(total=int64_t)
    cdef void _weigh_by_marks(self) noexcept
    @cython.locals(run=int64_t)
    cdef void _collect_targets(self, Py_ssize_t lane, Py_ssize_t bits) noexcept
    @cython.locals(weighed=uint64_t, total=int64_t)
    cdef void _weigh_by_targets(self) noexcept
    @cython.locals(half=Py_ssize_t)
    cdef void _tabulate_targets(self, Py_ssize_t lane, Py_ssize_t start, Py_ssize_t bits) noexcept
    @cython.locals(total=int64_t)
    cdef int64_t _look_up(self, uint64_t word) noexcept
    cdef int64_t _weight(self, Py_ssize_t lane, Py_ssize_t node) noexcept
    @cython.locals(one=uint64_t)
    cdef Py_ssize_t _pass(self, IntList holders, Py_ssize_t start, bint upward) noexcept
    cdef void _clear_words(self) noexcept


cdef Py_ssize_t _passes(Py_ssize_t bits) noexcept
