from libc.stdint cimport int64_t

from .cone cimport Cone
from .round cimport Round

cpdef bint play_by_remainder(Round round_, Cone below_target, int64_t budget) except -1
