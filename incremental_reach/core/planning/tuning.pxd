cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Tuning:
    cdef public int64_t few_steps, few_novel, novel_lead, many_gainers, few_forks, hub_size
    cdef public int64_t trial_percent, patience, steps_to_move_member, most_held_savings
    cdef public int64_t largest_pending
    cdef public int64_t slow_update, rows_overhead, bit_test_steps, caution_factor, most_caution
    cdef public int64_t passes_to_update_row, passes_to_allocate_row, growth_percent
    cdef public int64_t lean_memory, lead_to_choose_percent, lead_to_turn_percent
    cdef public int64_t rebuild_steps, rebuild_overhead, batch_steps, steps_alone
    cdef public int64_t large_subtree, narrow_side, pass_percent, cheap_steps
