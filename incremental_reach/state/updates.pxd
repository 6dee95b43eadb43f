cimport cython

from ..core.queries.reach cimport cycle_closed_by
from ..core.structures.buffers cimport IntList
from .atomic cimport begin, commit, open_savepoint
from .labels cimport LabelledGraph, as_pair
from .measures cimport Measure
from .state cimport State
from .weighing cimport exact_weight, forget_weights, weigh

cdef Py_ssize_t MAX_EDGES

cpdef bint add_edge(State state, object source, object target) except -1
cpdef add_edges(State state, LabelledGraph batch, object meter)
@cython.locals(new_edges=Py_ssize_t)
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
cdef _record_batch(State state, str operation, LabelledGraph batch, IntList ids)
cpdef set_edge(State state, object source, object target, object quantity, object kind)
cdef _unlink(State state, Py_ssize_t edge)
cdef _replace_values(State state, Py_ssize_t tail, Py_ssize_t head, object quantity, object kind)
cpdef _put_values(State state, Py_ssize_t tail, Py_ssize_t head, object quantity, object kind)
