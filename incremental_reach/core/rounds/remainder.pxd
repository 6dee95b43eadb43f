cimport cython
from libc.stdint cimport int64_t

from .cone cimport Cone
from .round cimport Round

cpdef start_remainder(Round round_, Cone shared)
cpdef bint advance_remainder(Round round_, int64_t steps) except -1
@cython.locals(shared=int64_t)
cpdef bint play_by_remainder(Round round_, int64_t budget) except -1
