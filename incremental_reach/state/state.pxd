cimport cython
from libc.stdint cimport int64_t

from ..core.engine cimport Engine
from ..core.structures.buffers cimport IntList
from ..core.structures.sums cimport Span
from .attributes.attribute cimport Attribute
from .edge_values cimport EdgeValues, ends_of_key, key_of_edge
from .feed cimport Feed
from .labels cimport Labels
from .measures cimport Measure
from .notes cimport Notes
from .savepoints cimport Savepoints


@cython.final
cdef class State:
    cdef readonly object options
    cdef readonly Labels labels
    cdef readonly Engine engine
    cdef public tuple measures, attributes
    cdef public EdgeValues edge_values
    cdef object _notes
    cdef Py_ssize_t noted_history
    cdef readonly dict rankings, orders, extremes, rollups
    cdef readonly bint reversed
    cdef public object journal, position
    cdef readonly object turns
    cdef public int64_t sequence
    cdef int64_t[::1] announced
    cdef public Feed feed
    cdef bint _is_acyclic
    cdef readonly Savepoints savepoints
    cdef bint is_untidy

    cpdef share(self, State other)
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
    cpdef int64_t key_of(self, Py_ssize_t tail, Py_ssize_t head) noexcept
    @cython.locals(notes=Notes)
    cpdef Notes notes(self)
    @cython.locals(notes=Notes)
    cpdef note(self, Py_ssize_t first, Py_ssize_t second)
    @cython.locals(notes=Notes, i=Py_ssize_t)
    cdef note_edits(self)
    cdef forget_history(self)
    cdef int64_t _most_notes(self) noexcept
    cpdef Span span(self, Py_ssize_t measure)
    cpdef record(self, str operation, list labels, list details)
