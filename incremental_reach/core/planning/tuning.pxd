cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Tuning:
    cdef public int64_t few_steps, few_novel, many_gainers, few_forks, hub_size
    cdef public int64_t patience, trial_percent, rebuild_steps, batch_steps, rebuild_overhead, largest_pending
    cdef public int64_t slow_update, rows_overhead, bit_test_steps, lean_memory, steps_alone
