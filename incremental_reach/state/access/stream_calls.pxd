from .guard cimport Guard

cdef Guard _guard_of(object index)
