"""Changes to the edges and the components that move no sum."""

from ..batch.condense import NumberedDag
from ..planning.planner import Planner
from ..rounds.searches import Searches
from ..structures.adjacency import Adjacency
from ..structures.buffers import IntList, VertexSet, int32s
from ..structures.changes import Watchers
from ..structures.held import HeldSets
from ..structures.meter import Meter


class Links:
    """Keeps the held sets, the rows and the watchers in step with the condensation."""

    def __init__(
        self, searches: Searches, held: HeldSets, watchers: Watchers, planner: Planner
    ) -> None:
        self._searches = searches
        self._condensation = searches.condensation
        self._held = held
        self._watchers = watchers
        self._planner = planner

    # Edges

    def remove(self, edge: int) -> None:
        self.hide(edge)
        self._condensation.graph.remove_edge(edge)

    def remove_all(self, vertex: int, lists: Adjacency) -> None:
        while lists.first[vertex] >= 0:
            self.remove(lists.first[vertex])

    def hide(self, edge: int) -> None:
        """Keep an edge in the graph, but out of every search."""
        condensation = self._condensation
        source = condensation.component[condensation.graph.tail[edge]]
        self._held.remove_edge(source, condensation.component[condensation.graph.head[edge]])
        condensation.unlink(edge)

    def show(self, edge: int) -> None:
        condensation = self._condensation
        condensation.link(edge)
        source = condensation.component[condensation.graph.tail[edge]]
        self._held.add_edge(source, condensation.component[condensation.graph.head[edge]])

    # Components

    def merge(self, cycle: IntList) -> None:
        merged = cycle.items[0]
        for i in range(1, cycle.size):
            merged = self._merge_two(merged, cycle.items[i])
        self._watchers.note_regrouping()

    def merge_cycles(self, components: VertexSet, lists: Adjacency) -> IntList:
        """Merge the cycles among these alone. List what is left, each after those it leads to."""
        tails = IntList()
        heads = IntList()
        for i in range(components.size):
            edge = lists.first[components.items[i]]
            while edge >= 0:
                if components.has(lists.end[edge]):
                    tails.push(i)
                    heads.push(components.position(lists.end[edge]))
                edge = lists.next[edge]
        dag = NumberedDag(components.size, tails.array(), heads.array(), Meter())
        merged = IntList()
        merged.items, merged.size = int32s(dag.size + 1, -1), dag.size
        for i in range(components.size):
            part = dag.component[i]
            if merged.items[part] < 0:
                merged.items[part] = components.items[i]
            else:
                merged.items[part] = self._merge_two(merged.items[part], components.items[i])
        self._watchers.note_regrouping()
        return merged

    def break_up(self, component: int, fallen: VertexSet) -> None:
        """Part a component into the strong components that it has become."""
        self._planner.note_breakup(component)
        keeps_rest = not fallen.has(component)
        if not keeps_rest:
            fallen = self._all_but_representative(component)
        self._held.take_out(component, fallen)
        self._watchers.note_regrouping()
        if not keeps_rest:
            fallen.add(component)
        if fallen.size > 1:
            self.merge_cycles(fallen, self._condensation.down)

    def dissolve(self, component: int) -> None:
        """Make each member a component by itself, whatever cycles that leaves."""
        self._held.take_out(component, self._all_but_representative(component))

    def _merge_two(self, one: int, other: int) -> int:
        keeper = self._held.merge(one, other)
        self._planner.note_merged(other if keeper == one else one)
        return keeper

    def _all_but_representative(self, component: int) -> VertexSet:
        members = self._searches.new_members()
        vertex = self._condensation.ring[component]
        while vertex != component:
            members.add(vertex)
            vertex = self._condensation.ring[vertex]
        return members
