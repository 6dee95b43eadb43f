cimport cython

from ..core.queries.reach cimport cycle_closed_by
from ..core.structures.buffers cimport IntList
from .atomic cimport begin, commit, open_savepoint
from .digits cimport units_at
from .labels cimport LabelledGraph, as_pair
from .measures cimport Measure
from .state cimport State

cdef Py_ssize_t MAX_EDGES

cpdef bint add_edge(State state, object source, object target) except -1
cpdef add_edges(State state, LabelledGraph batch, object meter)
cpdef add_few_edges(State state, object edges)
cpdef bint add_vertex(State state, object label, object weight) except -1
cpdef remove_edge(State state, object source, object target)
cpdef remove_edges(State state, LabelledGraph batch)
cpdef remove_vertex(State state, object label)
cpdef set_weight(State state, object label, object weight, object measure=*)
cpdef add_measure(State state, object name, list weights, object default)
cpdef replay(State state, object commits, object count)
cpdef refuse_cycle(State state, Py_ssize_t source, Py_ssize_t target)
cdef Py_ssize_t _find_or_create(State state, object label) except -1
@cython.locals(measure=Measure, number=Py_ssize_t)
cdef Py_ssize_t _create(State state, object label, Py_ssize_t first_default) except -1
cdef bint _link(State state, Py_ssize_t source, Py_ssize_t target) except -1
@cython.locals(untested=Py_ssize_t, edge=Py_ssize_t)
cdef _link_all(State state, LabelledGraph batch, IntList ids, object meter)
cpdef _put_weight(State state, Py_ssize_t vertex, Py_ssize_t number, object exact_weight)
cdef _weigh(State state, Py_ssize_t vertex, Py_ssize_t number, object weight)
@cython.locals(differing=Py_ssize_t)
cdef bint _has_default_weights(State state, Py_ssize_t vertex) noexcept
cdef _exact_weight(State state, Py_ssize_t vertex, Py_ssize_t number)
cdef _replace_measure(State state, Py_ssize_t number, Measure measure)
cdef _record_batch(State state, str operation, LabelledGraph batch, IntList ids)
