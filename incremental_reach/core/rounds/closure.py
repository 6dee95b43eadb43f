"""What each component reaches: from its row or, if that is missing, by a search."""

from ..structures.adjacency import Adjacency
from ..structures.bits import Bits, PlainBits
from ..structures.buffers import IntList
from ..structures.columns import Columns
from ..structures.condensation import Condensation
from ..structures.machine import bit_at
from ..structures.rows import Rows
from ..tuning import TUNING
from .flood import Flood

_PLACES_TO_64_VERTICES = 3  # so that two thirds of the columns may be those of removed ones
_BYTES_A_VERTEX = 32  # for the tables and the lists, whatever the rows hold


class Closure:
    """A row holds the vertices that its component reaches along `outward` edges, its own too.

    `fill_steps` is the part of the `steps` that has gone into missing rows, children first.
    """

    def __init__(
        self, condensation: Condensation, outward: Adjacency, limit: int, may_fill: bool
    ) -> None:
        self._condensation = condensation
        self._outward = outward
        tables = _BYTES_A_VERTEX * 2 * condensation.graph.vertex_top
        self._table_limit = min(max(limit >> 4, tables), limit >> 1)
        self.rows = Rows(limit - self._table_limit)
        self._may_fill = may_fill
        self.columns = Columns()
        self.vertices = self.width = 0  # the most that there is room for
        self.fill_steps = self._fill_limit = self._steps = 0
        self._found = self.new_bits(0)
        self._plain = PlainBits(1)
        self._flood = Flood(outward, 1)
        self._path = IntList()

    def steps(self) -> int:
        """Return the work so far. Fresh memory costs a step for each word."""
        words = self.rows.words_visited // TUNING.words_to_a_step
        return self._steps + words + 4 * self.rows.arena.touched

    def used(self) -> int:
        return 32 * self.rows.arena.touched + _BYTES_A_VERTEX * self.vertices

    def price(self) -> int:
        """Return about the steps that it would take to compute the present rows again."""
        return 8 * self.rows.arena.taken

    def is_outgrown(self) -> bool:
        """Tell whether removed vertices have left no room for the columns of any new ones."""
        return self.columns.places + (self.vertices >> 6) + 1 >= self.width

    def new_bits(self, lists: int) -> Bits:
        """Return room for so many of the widest lists. It serves until the next `reserve`."""
        return Bits(lists * self.width, self.columns.first_vertex)

    def reserve(self) -> bool:
        needed = self._condensation.graph.vertex_top
        vertices = min(2 * needed, self._table_limit // _BYTES_A_VERTEX)
        if vertices < needed:
            return False
        self.width = (_PLACES_TO_64_VERTICES + 1) * ((vertices >> 6) + 1)
        self.columns.reserve(vertices, self.width)
        self.rows.reserve(vertices, self.new_bits(1))
        self._found, self._plain = self.new_bits(1), PlainBits(self.width)
        self._flood = Flood(self._outward, vertices)
        self.vertices = vertices
        return True

    def begin_update(self) -> None:
        """Make room, and allow for some missing rows to be filled in."""
        graph, arena = self._condensation.graph, self.rows.arena
        self.columns.cover(graph.vertex_top)
        self.rows.make_room(self.columns.places)
        self._fill_limit = self.fill_steps
        # Rows that nobody has asked for must not drive out those that are in use.
        if self._may_fill and 4 * arena.taken < 3 * arena.most:
            self._fill_limit += TUNING.fill_limit * (graph.vertex_count + graph.edge_count)

    def has_row(self, component: int) -> bool:
        """Tell whether it has one, after filling in as many as this update may."""
        if not self.rows.has_row(component) and self.fill_steps < self._fill_limit:
            self._fill(component)
        return self.rows.has_row(component)

    def compute_row(self, component: int, bits: Bits) -> None:
        """List what a component with no row reaches, and keep that as its row if there is room."""
        self._search(component, bits)
        if self.rows.create(component):
            size, bits.size = bits.size, 0
            self.rows.unite(component, bits, 0, size)

    def find(self, component: int, known: int, bits: Bits) -> None:
        """List what a component reaches. The list may be wrong about what `known` reaches, if any.

        A missing row costs a search. That stops at the row of `known`, so that all the edges of a
        new vertex share one.
        """
        if self.has_row(component):
            self.rows.read(component, known, bits)
            self.columns.mask(bits)
        elif known >= 0 and self.rows.has_row(known) and self._outward.first[known] >= 0:
            self.rows.add_to(known, self._plain)
            self._search(component, bits)
        else:
            self.compute_row(component, bits)

    def _search(self, start: int, bits: Bits) -> None:
        """Go breadth first, and take any row that is met in place of all that is below it."""
        flood, plain = self._flood, self._plain
        flood.start(start)
        done = 0
        while done < flood.size:
            for i in range(done, flood.size):
                component = flood.items[i]
                if i and plain.words[self.columns.place_of[component]] & bit_at(component):
                    continue
                if self.rows.has_row(component):
                    self.rows.add_to(component, plain)
                else:
                    self._add_members(component)
                    flood.go_on_from(component, 0)
            done = flood.size
            self._steps += flood.spread()
        self.rows.words_visited += max(plain.high - plain.low, 0)
        plain.move_into(bits)
        self.columns.mask(bits)

    def _add_members(self, component: int) -> None:
        self._plain.add(self.columns.place_of[component], component)
        vertex = self._condensation.ring[component]
        while vertex != component:
            self._steps += 1
            self._plain.add(self.columns.place_of[vertex], vertex)
            vertex = self._condensation.ring[vertex]

    def _fill(self, component: int) -> None:
        """Compute the missing rows from here down, children first, so that no search goes far."""
        outward = self._outward
        path = self._path  # pairs: a component and its next edge to try
        path.size = 0
        path.push_pair(component, outward.first[component])
        while path.size and self.fill_steps < self._fill_limit:
            edge = path.items[path.size - 1]
            while edge >= 0 and self.rows.has_row(outward.end[edge]):
                edge = outward.next[edge]
            before = self.steps()
            self._steps += 1
            if edge >= 0:
                path.items[path.size - 1] = outward.next[edge]
                path.push_pair(outward.end[edge], outward.first[outward.end[edge]])
            else:
                path.size -= 2
                self.compute_row(path.items[path.size], self._found)
            self.fill_steps += self.steps() - before
