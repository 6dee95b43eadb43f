cpdef let_go(list held)
