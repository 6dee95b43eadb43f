cimport cython

from .state cimport State
from .updates cimport add_edge

cdef extern from "pythread.h":
    cpdef size_t get_ident "PyThread_get_thread_ident" () noexcept

cdef object _ABSENT, _keys
cdef dict _threading
cdef size_t _NOBODY


@cython.final
cdef class Guard:
    cdef readonly State state
    cdef object _lock, _identify
    cdef list _owners
    cdef size_t _only_thread, _inside
    cdef Py_ssize_t _turns_begun
    cdef bint _is_patched
    cdef object __weakref__

    @cython.locals(state=State)
    cpdef count(self, object label)
    cdef Py_ssize_t begin_transaction(self, object key) except -1
    cdef end_transaction(self, object key, Py_ssize_t depth)
    cdef _make_lock(self)
    @cython.locals(thread=size_t)
    cdef size_t _calling_thread(self) except? 0
    cdef _wait_for_only_thread(self, size_t thread)
    @cython.locals(is_taken=bint)
    cdef _begin_turn(self)
    cdef bint _try_file_lock(self, size_t thread, object since) except -1
    cdef _end_turn(self)
    cdef _run(self, bint updating, object step, object first, object second, object third)
    @cython.locals(state=State)
    cdef _run_alone(
        self, size_t thread, bint updating, object step, object first, object second, object third
    )
    cdef _tidy(self)
