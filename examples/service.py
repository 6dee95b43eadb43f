"""A durable service with a live top ten. Kill it at any moment, and it goes on from there.

Usage: service.py [FILE] [EVENTS]
"""

import random
import sys

from incremental_reach import ReachabilityIndex

path = sys.argv[1] if len(sys.argv) > 1 else "service.reach"
events = int(sys.argv[2]) if len(sys.argv) > 2 else 1000


def release_at(offset: int) -> tuple[str, set[str]]:
    """Stand in for a queue: each event is a package's new list of dependencies."""
    rng = random.Random(offset)
    number = rng.randrange(1, 300)
    return f"pkg{number}", {f"pkg{rng.randrange(number)}" for _ in range(3)}


with ReachabilityIndex.open(path, mode="in") as index:
    start = 0 if index.position is None else index.position + 1
    print(f"starting at event {start}, with {len(index)} packages")
    print("the ten packages that most others depend on, with how many do:")
    for offset in range(start, start + events):
        package, wanted = release_at(offset)
        # The whole release and its offset reach the file together, or not at all.
        with index.transaction(position=offset):
            index.add_vertex(package)
            index.remove_edges((package, old) for old in index.successors(package) - wanted)
            index.add_edges((package, new) for new in sorted(wanted))

        if offset % 250 == 249 or offset == start + events - 1:
            top = (f"{package} ({count - 1})" for package, count in index.top(10))
            print(f"after event {offset}:", *top)
