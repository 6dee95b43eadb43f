"""Which lines of a delimited table are comments."""

from ...errors import shown
from ..description import Table
from ..layout import WHITESPACE
from ..raw.source import Source


def is_comment(source: Source, table: Table, number: int, line: str) -> bool:
    """Decide on a line with a comment's mark, which no sample can settle."""
    if source.layout.comment is not None:
        return True
    if table.may_be_tgf and number > table.start and line.rstrip() == "#":
        message = "this looks like TGF, whose lines above # are vertices, but were read as edges"
        source.notice("tgf", number, f"{message}; --skip {number} reads only its edges")
    width = len(line.split(None if table.separator == WHITESPACE else table.separator))
    if table.names and not source.layout.adjacency:
        fits = width == len(table.names) or '"' in line
    else:
        fits = width > 1 or '"' in line
    plainly = line[1:2].isspace() or line[1:2] in ("", line[0])
    plainly |= line[0] == "%" and number < table.start
    if plainly or not (fits or line[0] == "%"):
        return True
    # Programs write labels such as #tag unquoted, but in plain lists # begins a comment.
    is_row = number >= table.start and (table.separator != WHITESPACE or line[0] == "%")
    reading, option = ("a row", f"'{line[0]}'") if is_row else ("a comment", "''")
    message = f"read {shown(line.rstrip())} as {reading}; if it is not, pass --comment {option}"
    source.notice(reading, number, message)
    return not is_row
