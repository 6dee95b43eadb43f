"""A sort in linear time."""

from .buffers import int32s


def sorted_by(items: memoryview, key: memoryview) -> memoryview:
    """Sort the numbers below some n stably, by a key from 0 to n + 1."""
    start = int32s(len(items) + 3)
    result = int32s(len(items))
    for item in range(len(items)):
        start[key[item] + 1] += 1
    for item in range(len(items) + 2):
        start[item + 1] += start[item]
    for i in range(len(items)):
        item = items[i]
        result[start[key[item]]] = item
        start[key[item]] += 1
    return result
