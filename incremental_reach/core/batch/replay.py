"""The paper's construction: solve a spanning polyforest, then replay the feedback edges."""

import numpy as np

from ..planning.search_planner import SearchPlanner
from ..rounds.round import Round
from ..rounds.searches import Searches
from ..structures.buffers import Array, IntList
from ..structures.changes import Watchers
from ..structures.condensation import Condensation
from ..structures.graph import Graph
from ..structures.held import HeldSets
from ..structures.meter import Meter
from ..structures.sums import Sums
from ..structures.weak import WeakComponents
from .condense import NumberedDag


class Replay:
    """Sums `own` over what each component reaches, with one round for each feedback edge."""

    def __init__(self, dag: NumberedDag, own: Array) -> None:
        self._dag = dag
        self._sums = Sums(own, [0] * len(own), ())
        self.reach = self._sums.stored
        self.work = 0

    def run(self, limit: int, meter: Meter) -> bool:
        """Fill `reach`, or return False once that takes more than `limit` steps."""
        feedback = IntList()
        grown = Condensation(self._solve_polyforest(feedback), self._sums)
        grown.assign(np.arange(self._dag.size))
        nobody = Watchers()
        held = HeldSets(grown, nobody)
        searches = Searches(grown)
        searches.reserve(self._dag.size)
        planner = SearchPlanner(Round(searches, held, nobody))
        planner.round.reserve(self._dag.size)
        next_tick = 0
        for i in range(0, feedback.size, 2):
            source = feedback.items[i]
            target = feedback.items[i + 1]
            if grown.work > limit:
                return False
            if planner.play(source, target, 1, False, limit - grown.work).is_too_costly:
                return False
            grown.link(grown.new_edge(source, target))
            held.add_edge(source, target)
            if grown.work + i >= next_tick:
                next_tick = grown.work + i + (1 << 18)
                meter.tick(i, feedback.size)
        held.release_all()
        self.work = grown.work
        return True

    def _solve_polyforest(self, feedback: IntList) -> Graph:
        """Keep the edges that join two trees, and add up from the leaves: no sets overlap."""
        dag = self._dag
        sums = self._sums
        trees = WeakComponents(dag.size)
        tails = IntList()
        heads = IntList()
        for component in range(dag.size):
            for lane in range(sums.lanes):
                sums.stored[lane, component] = sums.weight[lane, component]
            for edge in range(dag.start[component], dag.start[component + 1]):
                child = dag.child[edge]
                if trees.unite(component, child):
                    tails.push(component)
                    heads.push(child)
                    for lane in range(sums.lanes):
                        sums.stored[lane, component] += sums.stored[lane, child]
                else:
                    feedback.push_pair(component, child)
        return Graph(dag.size, tails.array(), heads.array())
