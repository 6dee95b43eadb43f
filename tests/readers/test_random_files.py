"""Random graphs come back whole from every format, and a file that is cut short is refused."""

import random
from contextlib import suppress

import pytest
from reading import read
from writers import WRITERS

from incremental_reach import InputError

NAMES = ["app", "Zürich", "a b", 'say "x" now', "%1", "x-y", "a.b", "é&è", "z9", "q;r", "k_2", "W"]
SEEDS = range(40)


def random_file(kind, seed):
    rng = random.Random(seed)
    vertices = rng.sample(NAMES, rng.randint(4, len(NAMES)))
    if kind == "matrix_market":
        vertices = [str(number + 1) for number in range(len(vertices))]
    edges = sorted({tuple(rng.choices(vertices, k=2)) for _ in range(rng.randint(3, 20))})
    content = WRITERS[kind](rng, vertices, edges)
    return content.encode() if isinstance(content, str) else content, sorted(vertices), edges


@pytest.mark.parametrize("kind", WRITERS)
def test_every_vertex_and_edge_comes_back(kind):
    for seed in SEEDS:
        content, vertices, edges = random_file(kind, seed)
        index = read(content)
        assert (sorted(index), sorted(index.edges())) == (vertices, edges), (seed, content)


def can_tell(kind, content, end):
    """Lines and streams may end anywhere between two, and a file needs its start to be known."""
    head, tail = content[:end].rstrip(b"\0"), content[end:].lstrip(b"\0")
    if kind in ("gzip", "bz2", "lzma"):
        is_between = tail.startswith(content[:3]) or not tail
        return len(head) > 10 and not is_between
    if kind == "dot":  # the other cuts might fall between two graphs
        return content.lower().count(b"digraph") == 1 and b"->" in head and b"}" in tail
    if kind == "matrix_market":
        return end > 70 and len(tail.split()) > 3
    return end > 60 and bool(tail.strip())


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"pajek", "obo"}))
def test_a_file_that_is_cut_short_is_refused(kind):
    refused = 0
    for seed in SEEDS:
        content = random_file(kind, seed)[0]
        for end in random.Random(seed).sample(range(len(content) // 3, len(content)), 4):
            if can_tell(kind, content, end):
                with suppress(InputError):
                    read(content[:end])
                    pytest.fail(f"seed {seed}: {content[:end]} was read")
                refused += 1
    assert refused > 20
