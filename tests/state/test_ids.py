"""The table of labels tells vertices apart as a dictionary does."""

import random
from fractions import Fraction

import numpy as np
import pytest
from internals import assert_sound, state_of

from incremental_reach import ReachabilityIndex

pytestmark = pytest.mark.core


class Hashed:
    """Like many classes of users', it cannot be compared with another kind."""

    def __init__(self, name, number):
        self.name, self.number = name, number

    def __hash__(self):
        return self.number

    def __eq__(self, other):
        return self.name == other.name


LABELS = {
    "text": str,
    "consecutive": int,
    "negative": lambda k: -k,
    "high bits alone": lambda k: k << 40,
    "packed pairs": lambda k: (k % 16) << 32 | k // 16,
    "beyond a word": lambda k: k * (2**61 - 1),
    "tuples": lambda k: (k, None),
    "few hashes": lambda k: Hashed(k, k % 3),
    "equal across types": lambda k: [int, float, Fraction, np.int64][k % 4](k // 4),
}


@pytest.mark.parametrize("label_of", LABELS.values(), ids=LABELS)
def test_labels_come_and_go_as_the_keys_of_a_dictionary(label_of):
    rng, index, expected = random.Random(0), ReachabilityIndex(), {}
    for _ in range(1500):
        label = label_of(rng.randrange(200))
        assert (label in index) == (label in expected)
        if label in expected and rng.random() < 0.6:
            index.remove_vertex(label)
            del expected[label]
        else:
            assert index.add_vertex(label) == (label not in expected)
            expected[label] = 1
    assert list(index.counts().items()) == list(expected.items())
    assert_sound(index)


def test_labels_are_compared_only_if_their_whole_hashes_agree():
    shares_the_code_of_five = 2**31 + (5 - 1_518_500_249) % 2**31
    for five in (5, Hashed("same", 5)):
        index = ReachabilityIndex([(five, Hashed("same", shares_the_code_of_five))])
        codes = [slot >> 32 for slot in state_of(index).labels._ids._slots if slot]
        assert codes == [5, 5]
        assert index.count(five) == 2


def test_labels_that_keep_coming_and_going_do_not_grow_the_table():
    index = ReachabilityIndex(vertices=["stays"])
    for label in range(2000):
        index.add_vertex(label)
        index.remove_vertex(label)
    assert len(state_of(index).labels._ids._slots) <= 32
    assert list(index) == ["stays"]
