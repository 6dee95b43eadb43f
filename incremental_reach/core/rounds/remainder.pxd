from libc.stdint cimport int64_t

from .round cimport Round

cpdef bint play_by_remainder(Round round_, int64_t budget) except -1
