"""An index's settings as built-in values, in the formats that files and pickles share."""

from typing import Any

from ..state.measures import MeasureFormat
from ..state.snapshot import Snapshot
from ..support.checks import Options, checked_flag, checked_options, checked_weight

FORMAT = 4


def header_of(snapshot: Snapshot) -> dict[str, Any]:
    return {**snapshot.options._asdict(), "measures": [form._asdict() for form in snapshot.formats]}


def read_header(header: dict[str, Any], version: int) -> tuple[Options, list[MeasureFormat]]:
    measures = [_only_measure(header)] if version == 1 else header["measures"]
    formats = [MeasureFormat(**measure) for measure in measures]
    for form in formats:
        checked_flag("floating", form.floating)
        checked_flag("is_used", form.is_used)
        checked_weight(form.default, None)
    return checked_options(header["mode"], header["acyclic"]), formats


def _only_measure(header: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has just the unnamed weight, and its `lanes` include that of the counts."""
    return {
        "name": None,
        "default": header["default_weight"],
        "floating": header["floating"],
        "lowest": header["lowest"],
        "lanes": header["lanes"] - 1,
    }
