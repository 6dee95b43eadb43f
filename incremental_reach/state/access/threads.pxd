cimport cython

cdef extern from "pythread.h":
    cpdef size_t get_ident "PyThread_get_thread_ident" () noexcept

cdef dict _threading
cdef size_t _NOBODY


@cython.final
cdef class ThreadLock:
    cdef readonly object lock
    cdef object _identify
    cdef size_t _only_thread, _inside
    cdef bint _is_patched

    @cython.locals(thread=size_t)
    cpdef size_t caller(self) except? 0
    cdef bint may_skip_lock(self, size_t thread) noexcept
    cpdef wait_for_only_thread(self, size_t thread)
    cdef void enter(self, size_t thread) noexcept
    cdef bint is_inside(self, size_t thread) noexcept
    cdef void leave(self) noexcept
    cpdef bint is_idle(self) noexcept
