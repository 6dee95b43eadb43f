"""The thresholds that choose between ways to the same answer. A *step* is one edge of a search."""


class Tuning:
    """One object and not constants, so that tests can lower them in compiled code too."""

    def __init__(self) -> None:
        # Searches

        # Steps spent on listing gainers the plain way before a held set is considered.
        self.few_steps = 128
        # With fewer novel vertices than this, listing them beats looking for a way around it.
        self.few_novel = 128
        # A round stops at the tops of subtrees if its target reaches this many vertices.
        self.large_subtree = 32
        # A remainder is tried if the novel vertices outnumber the gainers and what the source
        # reaches this many times.
        self.novel_lead = 8
        # With this many gainers, see whether the round should go in stages.
        self.many_gainers = 2048
        # With fewer forks on a path the gainers fan out, and stages would not help.
        self.few_forks = 4
        # The largest component is treated apart once it has this many vertices.
        self.hub_size = 32

        # Held sets

        # The share of all steps that held sets may waste, to learn whether they would pay.
        self.trial_percent = 5
        # How many steps a held set may move for each that the listing has had.
        self.patience = 64
        # The steps that a move is expected to take for each member that joins or leaves.
        self.steps_to_move_member = 3
        # The most steps that held sets may have in hand, for each vertex and edge.
        self.most_held_savings = 64
        # Past this a pending gain is written out, so that no lane can overflow.
        self.largest_pending = 1 << 56

        # Rows

        # Searches that take fewer steps than this for an update are fast enough without rows.
        self.slow_update = 256
        # What taking up rows costs in steps, however small the graph.
        self.rows_overhead = 32_768
        # What testing one bit costs in steps, since a row is seldom in the processor's cache.
        self.bit_test_steps = 4
        # The passes over a row that an update is allowed, and that fresh memory for it costs.
        self.passes_to_update_row = 8
        self.passes_to_allocate_row = 8
        # Each failed attempt at rows multiplies the wait for the next by this, up to a limit.
        self.caution_factor = 4
        self.most_caution = 1024
        # The share of slow updates that must be growth, for the recent rows alone to be of use.
        self.growth_percent = 90
        # The direction of the rows follows about the last 2 ** this many edges.
        self.lean_memory = 7
        # The share of those edges by which a direction must lead to be chosen, and to be turned to.
        self.lead_to_choose_percent = 25
        self.lead_to_turn_percent = 50

        # Sweeps

        # A rebuild's cost in steps: for each vertex and edge, and for its set-up.
        self.rebuild_steps = 4
        self.rebuild_overhead = 4096
        # A sweep reads memory in order, so this many of its steps cost one of a search.
        self.batch_steps = 4
        # A batch of edges is counted in one pass if they concern at most this many components.
        self.narrow_side = 512
        # A pass's cost in steps, for each hundred vertices and edges.
        self.pass_percent = 50
        # A few rounds stay in the processor's cache, and a pass does not. So before a pass, rounds
        # get a further step for each vertex and edge, up to this many.
        self.cheap_steps = 32_768
        # A sweep starts threads once it has taken this many steps alone.
        self.steps_alone = 4_000_000


TUNING = Tuning()
