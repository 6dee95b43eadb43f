from .savepoints cimport Savepoint
from .state cimport State

cdef Py_ssize_t _WORTH_TIDYING

cpdef begin(State state)
cpdef open_savepoint(State state, bint is_replay)
cpdef commit(State state)
cpdef begin_transaction(State state)
cpdef commit_transaction(State state, Py_ssize_t depth, object position)
cpdef close_journal(State state)
cpdef settle(State state)
cpdef bint tidy(State state) except -1
cdef bint _is_mostly_unused(State state) noexcept
cdef _write(State state, object journal)
cdef _keep_what_was_written(State state)
cdef void _look_for_clutter(State state) noexcept
cdef _forget_history(State state)
cdef _undo(State state, Savepoint point)
