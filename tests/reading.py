"""Read a file that a test has written."""

from pathlib import Path

from incremental_reach import ReachabilityIndex


def read(content, weights=None, **options):
    for name, data in (("edges", content), ("weights", weights)):
        if data is not None:
            Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return ReachabilityIndex.from_file("edges", weights=weights and "weights", **options)


def short(value):
    return repr(value)[:40]
