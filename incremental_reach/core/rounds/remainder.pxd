cimport cython
from libc.stdint cimport int64_t

from .cone cimport Cone
from .findings cimport Gainers
from .round cimport Round

cpdef start_remainders(Round round_, Gainers gainers, Cone shared)
cpdef bint find_remainders(Round round_, int64_t steps) except -1
@cython.locals(shared=int64_t)
cpdef bint apply_remainders(Round round_, Gainers gainers, int64_t budget) except -1
