"""A second state on the same ids, which counts in its own mode over some kinds of edge."""

from typing import Any

import numpy as np

from ..core.engine import Engine
from ..core.structures.buffers import IntList, array_of
from ..core.structures.graph import Graph
from ..core.structures.meter import Meter
from ..core.structures.sums import Sums
from ..support.checks import Mode, Options
from .building import succeed
from .measures import formats_of, lay_out, reformatted
from .notes import COMPONENT, LOST, VALUE, WEIGHT
from .state import State
from .weighing import report_rounded_totals


class View:
    """`state` has an engine, a feed and rankings of its own. All else is the followed state's.

    Each step of following only makes one place agree, so one that is cut short is safe to repeat.
    """

    def __init__(self, followed: State, mode: Mode, kinds: frozenset[Any] | None) -> None:
        self.kinds = kinds
        self._followed = followed
        self._is_turned = mode != followed.options.mode
        self._notes = followed.notes()
        self._position = self._notes.end()
        self._spans = followed.engine.sums().spans
        self._names = list(followed.labels.names)  # for the feed, once a vertex has gone there
        options = Options(mode, followed.options.acyclic)
        self.state = State(options, followed.labels, self._new_engine(), followed.measures)
        self.state.share(followed)
        self.state.set_cache_limit(followed.cache_limit())

    def following(self, followed: State) -> "View":
        """Return this view up to date or, if the index has a new state, its successor."""
        self._catch_up()
        if followed is self._followed:
            return self
        successor = View(followed, self.state.options.mode, self.kinds)
        successor._catch_up()
        succeed(self.state, successor.state)
        return successor

    def _new_engine(self) -> Engine:
        theirs, sums = self._followed.engine.graph, self._followed.engine.sums()
        tails, heads = theirs.edges()
        if self.kinds is not None:
            ends = zip(tails.tolist(), heads.tolist(), strict=True)
            kept = np.fromiter([self._has_kind(tail, head) for tail, head in ends], bool)
            tails, heads = tails.compress(kept), heads.compress(kept)
        vertices = theirs.vertex_top
        graph = Graph(vertices, *((heads, tails) if self._is_turned else (tails, heads)))
        array_of(graph.birth)[:vertices] = array_of(theirs.birth)[:vertices]
        graph.births = theirs.births
        _retire_free_ids(graph)
        weights = array_of(sums.weight)[:, :vertices]
        engine = Engine(graph, Sums(weights, *lay_out(self._formats())))
        engine.workers = self._followed.engine.workers
        engine.rebuild("auto", Meter(), engine.workers)
        return engine

    def _catch_up(self) -> None:
        followed, state, engine = self._followed, self.state, self.state.engine
        followed.note_edits()
        state.attributes, state.position = followed.attributes, followed.position
        if engine.lag.is_unfinished():
            _retire_free_ids(engine.graph)
            engine.undo(engine.graph.history.size)
        spans = followed.engine.sums().spans
        if spans is not self._spans:
            self._position = LOST
            engine.replace_sums(reformatted(engine.sums(), self._formats()))
            self._spans = spans
        if self._position != self._notes.end():
            start = self._notes.first_unread(self._position)
            self._follow(self._notes.pairs if start >= 0 else self._every_place(), max(start, 0))
            self._position = self._notes.end()
        if state.measures is not followed.measures:
            for position, (old, new) in enumerate(zip(state.measures, followed.measures)):  # noqa: B905
                if old.kind.is_integer and new.kind.floating:
                    report_rounded_totals(state, position)
            state.measures = followed.measures

    def _follow(self, pairs: IntList, start: int) -> None:
        engine = self.state.engine
        if pairs.size - start > 64:
            engine.expect((pairs.size - start) >> 1)
        for i in range(start, pairs.size, 2):
            if COMPONENT < pairs.items[i + 1] < 0:
                self._follow_vertex(pairs.items[i])
                self.state.note(pairs.items[i], VALUE)
        for i in range(start, pairs.size, 2):
            if pairs.items[i + 1] >= 0:
                self._follow_edge(pairs.items[i], pairs.items[i + 1])
        engine.catch_up(None)
        engine.graph.retired.size = 0
        self.state.forget_history()

    def _follow_vertex(self, vertex: int) -> None:
        state, engine, graph = self.state, self.state.engine, self.state.engine.graph
        birth = self._followed.engine.graph.birth[vertex]
        while graph.vertex_top <= vertex:
            fresh = engine.add_vertex()
            if fresh == vertex and birth > 0:
                graph.birth[vertex] = birth
            else:
                engine.remove_vertex(fresh)
        while len(self._names) <= vertex:
            self._names.append(None)
        if 0 < graph.birth[vertex] != birth:
            if state.feed is not None:
                state.feed.note_removal(vertex, self._names[vertex])
            engine.remove_vertex(vertex)
        graph.births = self._followed.engine.graph.births
        self._names[vertex] = state.labels.names[vertex] if birth > 0 else None
        if birth > 0:
            engine.sums().weight[0, vertex] = 1  # an `add_vertex` that was cut short has not set it
            if graph.birth[vertex] < 0:
                graph.birth[vertex] = -birth
                engine.revive(vertex)
            self._follow_weights(vertex)

    def _follow_weights(self, vertex: int) -> None:
        theirs, ours = self._followed.engine.sums(), self.state.engine.sums()
        for lane in range(1, ours.lanes):
            if ours.weight[lane, vertex] != theirs.weight[lane, vertex]:
                self.state.note(vertex, WEIGHT)
                digits = [theirs.weight[k, vertex] for k in range(1, ours.lanes)]
                self.state.engine.set_weight(vertex, 1, digits)

    def _follow_edge(self, tail: int, head: int) -> None:
        engine = self.state.engine
        is_wanted = self._followed.engine.graph.find_edge(tail, head) >= 0
        is_wanted = is_wanted and (self.kinds is None or self._has_kind(tail, head))
        if self._is_turned:
            tail, head = head, tail
        if is_wanted:
            if not engine.add_edge(tail, head):
                self.state.note(tail, head)  # its quantity may be another
        elif engine.graph.find_edge(tail, head) >= 0:
            engine.remove_edge(engine.graph.find_edge(tail, head))

    def _has_kind(self, tail: int, head: int) -> bool:
        kind = self._followed.edge_values.kinds.get(self._followed.key_of(tail, head))
        return self.kinds is None or kind in self.kinds

    def _every_place(self) -> IntList:
        """Return a note for each vertex, and for each edge that is here or there."""
        theirs, ours, pairs = self._followed.engine.graph, self.state.engine.graph, IntList()
        for vertex in range(theirs.vertex_top):
            pairs.push_pair(vertex, VALUE)
        for edge in range(theirs.edge_top):
            if theirs.tail[edge] >= 0:
                pairs.push_pair(theirs.tail[edge], theirs.head[edge])
        for edge in range(ours.edge_top):
            if ours.tail[edge] >= 0 and self._is_turned:
                pairs.push_pair(ours.head[edge], ours.tail[edge])
            elif ours.tail[edge] >= 0:
                pairs.push_pair(ours.tail[edge], ours.head[edge])
        return pairs

    def _formats(self) -> Any:
        return formats_of(self._followed.measures, self._followed.engine.sums().spans)


def _retire_free_ids(graph: Graph) -> None:
    """So a new vertex always takes the next id, and any other can be revived."""
    births = array_of(graph.birth)[: graph.vertex_top]
    births[births == 0] = -1
    graph.reindex()
