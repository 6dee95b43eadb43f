"""The published answers for nine real graphs, where those are at hand."""

import csv

import pytest

from incremental_reach import COMPILED, ReachabilityIndex

pytestmark = pytest.mark.skipif(not COMPILED, reason="too slow interpreted")

FILES = [
    "new-hope.csv",
    "wordnet-nouns.csv.gz",
    "git-history.csv.gz",
    "debian-depends.csv.gz",
    "p2p-Gnutella31.txt.gz",
    "rhine.csv.gz",
    "arxiv-citations.csv.gz",
    "pubmed-citations.csv.gz",
    "supreme-court.csv.gz",
]


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def read(folder, name, streamed, **options):
    built = ReachabilityIndex.from_file(folder / name, **options)
    if not streamed:
        return built
    weights = {v: built.weight(v) for v in built} if "weights" in options else None
    index = ReachabilityIndex(weights=weights, mode=options.get("mode", "out"))
    for edge in built.edges():
        index.add_edge(*edge)
    return index


@pytest.mark.parametrize("streamed", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_whole_graph_figures(shared, name, streamed):
    [expected] = [row for row in rows(shared / "graphs/expected.csv") if row.pop("file") == name]
    index = read(shared / "graphs", name, streamed)
    inward = read(shared / "graphs", name, streamed, mode="in")
    assert inward.closure_size == index.closure_size
    assert {key: int(value) for key, value in expected.items()} == {
        "vertices": len(index),
        "edges": index.edge_count,
        "feedback_edges": index.feedback_edge_number,
        "strong_components": index.strong_component_count,
        "closure_size": index.closure_size,
        "max_count_out": index.counts_array().max(),
        "max_count_in": inward.counts_array().max(),
    }


@pytest.mark.parametrize("streamed", [False, True])
def test_answers_for_single_vertices(shared, streamed):
    folder = shared / "graphs"
    river = read(folder, "new-hope.csv", streamed, weights=folder / "new-hope.weights.csv")
    areas = {row["vertex"]: float(row["total"]) for row in rows(folder / "new-hope.expected.csv")}
    assert river.totals() == pytest.approx(areas, rel=1e-12)

    git = read(folder, "git-history.csv.gz", streamed)
    for row in rows(folder / "git-history.expected.csv"):
        assert git.count(row["vertex"]) == int(row["count"])

    sizes = folder / "debian-depends.weights.csv.gz"
    needs = read(folder, "debian-depends.csv.gz", streamed, weights=sizes)
    needed_by = read(folder, "debian-depends.csv.gz", streamed, weights=sizes, mode="in")
    for row in rows(folder / "debian-depends.expected.csv"):
        package, *numbers = row.values()
        found = [needs.count(package), needs.total(package), needed_by.count(package)]
        assert found == list(map(int, numbers))
