cimport cython

from ..engine cimport Engine

@cython.locals(count=Py_ssize_t)
cpdef strong_component_count(Engine engine)
