cimport cython
from libc.stdint cimport int64_t

from .structures.buffers cimport IntList, VertexSet
from .rounds.searches cimport Searches


cpdef VertexSet region_above(Searches searches, IntList seeds)
@cython.locals(reach=int64_t[:, :], leader=cython.int[::1])
cpdef IntList recount_above(Searches searches, IntList seeds, object workers)
