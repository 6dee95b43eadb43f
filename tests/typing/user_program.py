"""Ordinary use, which `mypy --strict` must accept. It is checked by .ci/run, and not run."""

from decimal import Decimal
from pathlib import Path
from typing import assert_type

import numpy as np
import pandas as pd

from incremental_reach import ReachabilityIndex, count_reachable


class Packages(ReachabilityIndex[str]):
    def leader(self) -> str:
        name, count = self.top(1)[0]
        return name * count


assert_type(Packages.from_file("edges.csv", columns=("from", "to")), Packages)
assert_type(Packages.load("graph.reach").leader(), str)

index = ReachabilityIndex([("app", "web")], weights={"app": 2})
assert_type(index.top(3), list[tuple[str, int]])
heaviest: list[tuple[str, float]] = index.top(3, by="total")
balance: Decimal = ReachabilityIndex(weights={"cash": Decimal("0.10")}).total("cash")
assert_type(index.view("in"), ReachabilityIndex[str])
assert_type(index.path("app", "web"), list[str] | None)
with index.transaction(position=("log", 7)):
    index.add_measure("fee", {"app": 3})

frame = pd.DataFrame({"source": ["a"], "target": ["b"]})
from_frame = ReachabilityIndex(frame)
from_frame.add_edges(frame)
from_array = ReachabilityIndex(np.array([[0, 1]]))
from_text = ReachabilityIndex.from_file("edges.csv", missing=["0"], where={"active": "1"})
assert_type(from_text, ReachabilityIndex[str])
ReachabilityIndex.from_file(Path("edges.csv")).count("app")
from_lists = ReachabilityIndex.from_adjacency({"app": ["web"]}, mode="in")
assert_type(from_lists, ReachabilityIndex[str])
empty = ReachabilityIndex(mode="in")
empty.add_edge(1, 2)
with ReachabilityIndex.open("graph.reach") as durable:
    durable.add_edge("app", "log")
largest: int = int(count_reachable(frame).max())

named = ReachabilityIndex([("a", "b")])
named.cache_limit = 0
crossings: dict[str, bool] = named.watch(2).drain()
dominators: dict[str, str | None] = named.immediate_dominators(["a"])
place: int = named.rank("a") + named.count_between(1, 2.5, by="total")
