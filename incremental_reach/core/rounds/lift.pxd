from libc.stdint cimport int64_t

from ..structures.held cimport HeldSet
from .round cimport Round

cpdef bint list_overlappers(Round round_, int64_t steps) except -1
cpdef lift_instead(Round round_, HeldSet lifted)
