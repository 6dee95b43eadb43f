cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Tuning:
    cdef public bint uses_bridges, uses_subtrees, uses_remainders, uses_cuts, uses_held_sets
    cdef public bint uses_fence, uses_adjacent_moves, uses_breakups, uses_rows, uses_passes
    cdef public bint uses_sweeps, uses_lending
    cdef public int64_t breakup_share, steps_to_merge, least_share
    cdef public int64_t search_turn, favourite_factor, longest_lead, few_steps, few_novel
    cdef public int64_t novel_lead, large_cycle, cached_edges, closing_steps
    cdef public int64_t trial_percent, patience, steps_to_move_member, most_held_savings
    cdef public int64_t largest_pending, plain_spread, switch_steps, rows_overhead, most_losses
    cdef public int64_t rows_lead, races_apart, fill_limit, steps_to_change_row, words_to_a_step
    cdef public int64_t pairs_to_a_step
    cdef public int64_t round_limit, sweep_steps, sweep_overhead, batch_steps, pass_steps
    cdef public int64_t edges_to_a_pass_step, narrow_side, steps_to_hold, heap_steps, order_steps
    cdef public int64_t interval_steps, interval_share, interval_trial_percent, bitsets_overhead
    cdef public int64_t steps_alone
