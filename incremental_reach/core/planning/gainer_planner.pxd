cimport cython
from libc.stdint cimport int64_t

from ..rounds.findings cimport Gainers
from ..rounds.lift cimport Lift
from ..rounds.round cimport Round
from ..structures.condensation cimport Condensation
from ..structures.held cimport HeldSet
from ..tuning cimport Tuning
from .held_policy cimport HeldPolicy

cdef Tuning TUNING


@cython.final
cdef class GainerPlanner:
    cdef Round _round
    cdef Condensation _condensation
    cdef Lift _lift
    cdef HeldPolicy holding
    cdef int64_t _steps
    cdef bint _has_lift_begun, _is_fenced

    @cython.locals(steps=int64_t)
    cdef Gainers find_ancestors(self)
    cdef Gainers find(self)
    cdef Gainers _try_held_sets(self)
    cdef bint _may_fence(self) noexcept
    cdef _fence_by(self, HeldSet above_target)
