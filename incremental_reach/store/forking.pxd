cdef _release(list taken)
