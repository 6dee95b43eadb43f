"""Read a file that a test has written, and hear the notes."""

import hashlib
import os
import warnings
from pathlib import Path

from incremental_reach import ReachabilityIndex


def read(content, weights=None, **options):
    """Return the index and the notices."""
    for name, data in (("edges", content), ("weights", weights)):
        if data is not None:
            Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    if Path("edges").is_file():
        _keep(Path("edges").read_bytes())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        index = ReachabilityIndex.from_file("edges", weights=weights and "weights", **options)
    assert {notice.filename for notice in caught} <= {__file__}
    return index, "\n".join(str(notice.message) for notice in caught)


def short(value):
    return repr(value)[:40]


def _keep(data):
    """Save the input for scripts/compare-readers, if that is asked for."""
    if folder := os.environ.get("KEEP_INPUTS"):
        Path(folder).mkdir(parents=True, exist_ok=True)
        Path(folder, hashlib.sha256(data).hexdigest()[:12]).write_bytes(data)
