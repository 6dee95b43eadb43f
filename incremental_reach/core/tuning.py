"""The switches of the short cuts, and the thresholds that choose between ways to the same answer.

A *step* is one edge of a search, and an *element* is a vertex or an edge. In brackets is the
workload that sets each threshold: measure that before changing it.
"""


class Tuning:
    """One object and not constants, so that tests can change them in compiled code too."""

    def __init__(self) -> None:
        # Short cuts. docs/algorithm.md explains each, and docs/development.md has its worth.

        self.uses_bridges = True
        self.uses_subtrees = True
        self.uses_remainders = True
        self.uses_cuts = True
        self.uses_held_sets = True
        self.uses_fence = True
        self.uses_adjacent_moves = True
        self.uses_breakups = True
        self.uses_lending = True
        self.uses_rows = True
        self.uses_passes = True
        self.uses_sweeps = True

        # Searches

        # The steps that one of two searches takes before the other's turn. [edits of Gnutella]
        self.search_turn = 16
        # How many times more steps the recent winner of two searches gets. [Debian's stream]
        self.favourite_factor = 4
        # How many races the other search must win to become the favourite. [Debian's stream]
        self.longest_lead = 8
        # Steps spent on listing gainers before a held set is considered. [a ledger, mode in]
        self.few_steps = 128
        # With fewer novel vertices, listing them beats a search for remainders. [Gnutella's stream]
        self.few_novel = 128
        # Remainders are tried if the novel vertices outnumber the gainers and what the source
        # reaches this many times. [arXiv's stream, mode in]
        self.novel_lead = 8
        # What is left of a cycle lends an edge if it has this many vertices. [edits of Gnutella]
        self.large_cycle = 32
        # The latest edges, whose lists are quicker to look through than the hash table. [WordNet]
        self.cached_edges = 64
        # The steps that a change spends on closing subtrees, beyond as many as it has taken itself.
        # [a subtree whose joins have gone]
        self.closing_steps = 16

        # Held sets

        # The share of all steps that held sets may waste, to learn whether they would pay.
        # [Debian's stream]
        self.trial_percent = 5
        # How many steps a held set may move for each that the listing has had. [git, mode in]
        self.patience = 64
        # The steps that a move is expected to take for each member that joins or leaves.
        # [git, mode in]
        self.steps_to_move_member = 3
        # The most steps that held sets may have in hand, for each element. [git, mode in]
        self.most_held_savings = 64
        # Past this a pending gain is written out, so that no lane can overflow. [64-bit lanes]
        self.largest_pending = 1 << 56

        # Rows

        # A row is plain if its words span at most this many places each. [CiteB]
        self.plain_spread = 4
        # The price of a switch for each element, which should outlast the gathering of a held set.
        # [a ledger with mode in; new papers past the cache]
        self.switch_steps = 2
        # The price of a switch however small the graph. [New Hope's stream]
        self.rows_overhead = 32_768
        # It doubles at most this many times. [64-bit accounts]
        self.most_losses = 12
        # Rows must promise to be this many times as quick as the present way. [Gnutella's stream]
        self.rows_lead = 2
        # Between two races, rows take this many times the steps of the last, and after a clear win
        # up to as many times more. [CiteB, in time; git reversed, in memory]
        self.races_apart = 12
        # The steps that one update may spend on missing rows, for each element. [Debian's releases]
        self.fill_limit = 2
        # What rows cost: to get at one, which is seldom in the cache; to go through its words; and
        # to visit the vertices of its bits. [the Supreme Court, shuffled and with mode in]
        self.steps_to_change_row = 6
        self.words_to_a_step = 4
        self.pairs_to_a_step = 8

        # The prices of passes and sweeps

        # A round gives up after this many steps for each element. [edits of git; one long ring]
        self.round_limit = 5
        # The search for a broken cycle's pieces gets one part in this many of that. [one long ring]
        self.breakup_share = 4
        # What a cycle is expected to cost, for each step that it took to find. [one long ring]
        self.steps_to_merge = 16
        # A sweep's price for each element, beyond what a dense graph adds. [rewiring a history]
        self.sweep_steps = 4
        # Rounds cost at least one part in this many of the price, before a pass or a sweep is made.
        # [a tenth of the edges put back; a ledger in batches]
        self.least_share = 4
        # What a pass or a sweep costs in steps, however small the graph. [New Hope in batches]
        self.sweep_overhead = 4096
        # A sweep reads memory in order, so this many of its steps cost one of a search.
        # [rewiring a pedigree]
        self.batch_steps = 4
        # A pass's price for each vertex. [a history that grows in batches]
        self.pass_steps = 3
        # A pass takes this many edges for the price of a step. [500 new papers]
        self.edges_to_a_pass_step = 8
        # Edges wait for a pass while they concern at most this many components. [one cache line]
        self.narrow_side = 512
        # What it costs to let go of a held set and gather it again, for each of its elements.
        # [a ledger in transactions]
        self.steps_to_hold = 3
        # What it costs to move a vertex in the heaps of `top`, and in the lists of `rank`.
        # [a watched ledger in transactions]
        self.heap_steps = 16
        self.order_steps = 600

        # Counting from scratch

        # Intervals may take this many steps for each element. [Debian]
        self.interval_steps = 12
        # But they get at most one part in this many of what bitsets would cost. [PubMed]
        self.interval_share = 3
        # The share of their steps or room that they use before their pace is judged. [arXiv]
        self.interval_trial_percent = 10
        # What setting up bitsets costs in steps. [New Hope]
        self.bitsets_overhead = 16_384
        # A sweep starts threads once it has taken this many steps alone. [the Supreme Court]
        self.steps_alone = 4_000_000


TUNING = Tuning()
