cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Tuning:
    cdef public bint uses_bridges, uses_subtrees, uses_remainders, uses_cuts, uses_held_sets
    cdef public bint uses_fence, uses_adjacent_moves, uses_braid_stages, uses_hub_stages
    cdef public bint uses_breakup_stages, uses_breakups, uses_rows, uses_recent_rows
    cdef public bint uses_passes, uses_sweeps
    cdef public int64_t breakup_share, steps_to_merge, least_share
    cdef public int64_t search_turn, favourite_factor, longest_lead, few_steps, few_novel
    cdef public int64_t novel_lead, many_gainers, few_forks, hub_size, cached_edges, closing_steps
    cdef public int64_t trial_percent, patience, steps_to_move_member, most_held_savings
    cdef public int64_t largest_pending, slow_update, small_rows, small_rows_discount
    cdef public int64_t trial_updates, rows_overhead, bit_test_steps, passes_to_update_row
    cdef public int64_t steps_to_change_row, refill_factor, free_fills
    cdef public int64_t passes_to_allocate_row, fill_limit, caution_factor, most_caution
    cdef public int64_t growth_percent, lean_memory, lead_to_choose_percent, lead_to_turn_percent
    cdef public int64_t round_limit, sweep_steps, sweep_overhead, batch_steps, pass_steps
    cdef public int64_t edges_to_a_pass_step, narrow_side, steps_to_hold, heap_steps, order_steps
    cdef public int64_t interval_steps, interval_share, interval_trial_percent, bitsets_overhead
    cdef public int64_t steps_alone
