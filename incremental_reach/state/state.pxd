cimport cython
from libc.stdint cimport int64_t

from ..core.engine cimport Engine
from ..core.structures.sums cimport Span
from .attributes.attribute cimport Attribute
from .feed cimport Feed
from .labels cimport Labels
from .measures cimport Measure
from .savepoints cimport Savepoints


@cython.final
cdef class State:
    cdef readonly object options
    cdef readonly Labels labels
    cdef readonly Engine engine
    cdef readonly tuple measures
    cdef public tuple attributes
    cdef Py_ssize_t told_history
    cdef readonly dict rankings, orders
    cdef readonly bint reversed
    cdef public object journal, position
    cdef readonly object turns
    cdef public int64_t sequence
    cdef int64_t[::1] announced
    cdef public Feed feed
    cdef bint _is_acyclic
    cdef readonly Savepoints savepoints
    cdef bint is_untidy

    cdef bint is_at_rest(self) noexcept
    cdef bint is_behind(self) noexcept
    cpdef bint is_recording(self) except -1
    cpdef bint refuses_cycles(self) except -1
    cpdef Engine counted(self)
    cpdef Py_ssize_t find_edge(self, object source, object target) except -2
    @cython.locals(measure=Measure, number=Py_ssize_t)
    cpdef Py_ssize_t find_measure(self, object name) except -1
    @cython.locals(attribute=Attribute)
    cpdef Attribute find_attribute(self, object name)
    @cython.locals(attribute=Attribute)
    cpdef tell_attributes(self)
    cpdef Span span(self, Py_ssize_t measure)
    cpdef record(self, str operation, list labels, list details)
