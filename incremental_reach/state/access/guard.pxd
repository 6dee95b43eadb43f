cimport cython

from ..atomic cimport close_journal, settle, tidy
from ..state cimport State
from ..updates cimport add_edge
from .processes cimport attempts, try_lock, unlock_unless_in_transaction
from .tasks cimport TaskOwners
from .threads cimport ThreadLock

cdef object _ABSENT, _LOCKED_OUT
cdef int _QUERY, _UPDATE, _COMMIT, _CLOSE


@cython.final
cdef class Guard:
    cdef readonly State state
    cdef readonly ThreadLock threads
    cdef TaskOwners owners
    cdef object __weakref__

    cpdef bint try_update(self, object ticket, object step, object first) except -1
    cpdef run_add_edge(self, object source, object target)
    @cython.locals(state=State)
    cpdef count(self, object label)
    cdef _run(self, int kind, object ticket, object step, object first, object second, object third)
    cdef _run_alone(
        self, size_t thread, int kind, object ticket, object step, object first, object second,
        object third,
    )
    cdef State _current_state(self, int kind)
    cdef _leave(self, size_t thread, int kind)
    cdef _tidy(self)


cdef _call(object step, State state, object first, object second, object third)
