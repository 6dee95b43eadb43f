import random

import numpy as np
import pytest
from graphs import random_dag, tangle
from internals import tuned

from incremental_reach import COMPILED, InputError, count_reachable, estimate_reachable

pytestmark = pytest.mark.core

EDGES = random_dag(random.Random(0), 60) + [
    (s + 59, t + 59) for s, t in tangle(random.Random(0), 40)
]
WEIGHTS = np.random.default_rng(0).lognormal(0, 3, 99)


@pytest.mark.skipif(not COMPILED, reason="too slow interpreted")
@pytest.mark.parametrize("mode", ["out", "in"])
@pytest.mark.parametrize("weights", [None, WEIGHTS], ids=["counts", "totals"])
@pytest.mark.parametrize("error", [0.3, 0.1, 0.05])
def test_there_is_no_bias_and_the_spread_is_as_promised(error, weights, mode):
    seeds = 600
    options = {"n": 99, "weights": weights, "mode": mode}
    estimates = [estimate_reachable(EDGES, error=error, seed=s, **options) for s in range(seeds)]
    ratios = np.array(estimates) / count_reachable(EDGES, **options)
    assert np.abs(ratios.mean(axis=0) - 1).max() < 4.5 * error / seeds**0.5
    assert 0.92 * error < ratios.std(axis=0).mean() < 1.05 * error


def test_a_seed_gives_the_same_answer_on_any_number_of_threads():
    with tuned(steps_alone=-1):
        one, three, other = (
            estimate_reachable(
                EDGES, error=0.1, seed=seed, weights=WEIGHTS, workers=workers
            ).tolist()
            for seed, workers in ((7, 1), (7, 3), (8, 1))
        )
    assert one == three != other


def test_zeros_several_columns_and_weights_far_apart():
    weights = [[1e-300, 0], [0, 0], [1e300, 5], [1e-9, 0]]
    estimates = estimate_reachable([(0, 1), (2, 0), (3, 0)], weights=weights)
    assert estimates == pytest.approx(np.array(weights), rel=0.2, abs=0)
    assert estimate_reachable([]).tolist() == []


@pytest.mark.skipif(not COMPILED, reason="too slow interpreted")
def test_a_million_vertices_are_estimated_as_well_as_a_few():
    path = np.stack([np.arange(999_999), np.arange(1, 1_000_000)], axis=1)
    assert estimate_reachable(path, error=0.1)[0] == pytest.approx(1e6, rel=0.3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weights": [1, -2]}, "negative weight, but 1 has -2"),
        ({"weights": np.array([1, np.nan])}, "finite"),
        ({"weights": [1e308, 1e308]}, "largest float"),
        ({"error": 0}, "from 0.001 to 1"),
        ({"error": 5}, "such as 0.05"),
        ({"error": "5%"}, "number"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        estimate_reachable([(0, 1)], **options)
