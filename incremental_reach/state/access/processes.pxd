from ..state cimport State

cpdef attempts(State state)
cpdef bint try_lock(State state, object ticket) except -1
cpdef unlock_unless_in_transaction(State state)
