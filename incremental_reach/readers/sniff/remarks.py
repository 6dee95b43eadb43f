"""What the evidence adds to the description of a table of edges: other columns, and notes."""

from ...errors import shown
from ..description import Note, Table
from ..layout import WHITESPACE
from ..names import Columns
from ..raw.source import Source
from ..wording import are_opposite, points, words_in
from . import paths
from .ends import Body, Choice, choose_ends
from .evidence import Evidence
from .readings import KNOWN, Reading, advice, evidence_of, possible_readings


def with_remarks(source: Source, table: Table, choice: Choice, has_others: bool) -> Table:
    """Give a table the chosen columns in place of its first two, and say what is doubtful."""
    reading, columns = choice.reading, choice.columns
    if columns[:2] == table.columns[1::-1]:
        columns = _left_to_right(columns, reading)
    table = table._replace(columns=columns)
    line = table.start - table.has_header
    notes: list[Note] = []
    if not (choice.possible or reading.shares_values):
        notes += _remarks_on_paths(source, table, choice)
        is_plain_list = table.separator == WHITESPACE and not table.has_header
        table = table._replace(may_be_tgf=is_plain_list and reading.source.is_key)
    if has_others and reading.naming != KNOWN:
        chosen = f"columns {columns.first + 1} and {columns.second + 1} of {len(table.names)}"
        message = f"read {chosen} as the source and the target; {advice(table, choice.possible)}"
        notes.append(("columns", line, message))
        weighed = frozenset(at for other in choice.possible for at in other.columns[:2])
        table = table._replace(dismissed=weighed)
    return table._replace(notes=(*table.notes, *notes))


def _left_to_right(columns: Columns, reading: Reading) -> Columns:
    """The first two columns are only turned round by words such as `from` and `to`."""
    if reading.is_named and not reading.is_pointer and are_opposite(reading.source.name, "target"):
        return columns
    return columns._replace(first=columns.second, second=columns.first)


def _remarks_on_paths(source: Source, table: Table, choice: Choice) -> list[Note]:
    """Refuse a table of paths, or only say so if its first two columns make some sense."""
    first, second = choice.reading.source, choice.reading.target
    line = table.start - table.has_header
    for column in choice.evidence:
        if column.is_key and not column.holds_fractions and paths.path_separator(column.values):
            name = shown(column.name) if column.name else column.at + 1
            cause = f"the column {name} holds a hierarchy written as paths, which is not read"
            if first.is_key and second.is_key and len(choice.evidence) > 2:
                raise source.error(line, f"{cause}: {paths.REMEDY}")
            return [("paths", line, f"{cause}: {paths.REMEDY}")]
    levels = choice.evidence[first.at : first.at + 3]
    if len(levels) == 3 and first.name and len({words_in(level.name) for level in levels}) == 1:
        cause = "if each row is a path, with a column for each level, only its first step is read"
        return [("paths", line, f"{cause}: write a row for each step")]
    return []


def better_than_names(source: Source, table: Table, body: Body) -> Table:
    """Check columns that were found by their names, or by the user's flag, against the sample."""
    columns, names = table.columns, table.names
    if source.layout.columns is not None:
        return _with_own_ids(table, body)
    if columns.rivals and len(set(names)) == len(names):
        choice = choose_ends(names, body, [*columns[:2], *_others(table)])
        if choice.possible and choice.possible[0].is_named:
            choice = choice._replace(reading=choice.possible[0], is_supported=True)
            return with_remarks(source, table, choice, has_others=True)
    if len(names) == 2 or not (columns.doubtful or columns.own == columns.first):
        return table
    rows, is_whole = body(False)
    if columns.doubtful:
        return _instead_of_doubtful_names(source, table, evidence_of(names, rows), is_whole)
    if set(rows.values(columns.first)).isdisjoint(rows.values(columns.second)):
        return _with_other_ids(table, evidence_of(names, rows), is_whole)
    return table


def _others(table: Table) -> list[int]:
    return [at for at in range(len(table.names)) if at not in table.columns[:2]]


def _with_own_ids(table: Table, body: Body) -> Table:
    """See whether the user's two columns are ids and their pointers."""
    first, second = table.columns[:2]
    if second < 0:
        return table
    rows, is_whole = body(False)
    cells = rows.columns(len(table.names))
    ids, pointers = (Evidence(at, table.names[at], cells[at]) for at in (first, second))
    reading = Reading(ids, pointers, is_whole)
    is_own = reading.columns.own == first and ids.is_key
    return table._replace(columns=table.columns._replace(own=first)) if is_own else table


def _instead_of_doubtful_names(
    source: Source, table: Table, evidence: list[Evidence], is_whole: bool
) -> Table:
    """Columns such as `start` and `end` may be a vertex's attributes."""
    first, second = (evidence[at] for at in table.columns[:2])
    are_ends = Reading(first, second, is_whole).shares_values and not first.holds_times
    possible = [] if are_ends else possible_readings(evidence, is_whole)
    if possible and possible[0].is_named and possible[0].shares_values:
        return with_remarks(source, table, Choice(possible[0], True, possible, evidence), True)
    return table


def _with_other_ids(table: Table, evidence: list[Evidence], is_whole: bool) -> Table:
    """Find the column whose values a pointer has, where it has none of the ids'."""
    ids, pointers = (evidence[at] for at in table.columns[:2])
    if not ids.values.isdisjoint(pointers.values):
        return table
    for column in (evidence[at] for at in _others(table)):
        if not (column.name and column.is_key) or points(column.name):
            continue
        reading = Reading(column, pointers, is_whole)
        if reading.shares_values and reading.share > 0.5:
            message = f"{pointers.name} has the values of {column.name}, not those of {ids.name}"
            flag = table.flag_for([column.at, pointers.at])
            if is_whole or not reading.is_chance:
                table = table._replace(columns=Columns(column.at, pointers.at, own=column.at))
                message = f"{message}, so the table is read as with {flag}"
            else:
                message = f"{message}; {flag} takes those for the ids"
            return table._replace(notes=(*table.notes, ("ids", None, message)))
    return table
