cimport cython

@cython.locals(start=cython.int[::1], result=cython.int[::1], item=Py_ssize_t)
cpdef sorted_by(int[::1] items, int[::1] key)
