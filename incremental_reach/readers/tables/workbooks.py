"""Excel workbooks, read by a library that is imported only here."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...errors import InputError, shown
from ..names import positions_of
from ..source import Source
from ..text import plain
from .readings import NoReadingError
from .rows import ROWS_AT_A_TIME, Run, Table, Unfit, cell_of
from .selection import Plan, plan_of

_MOST_UNPACKED_MB = 500  # the size on disk says little
_ERRORS = re.compile(r"#(?:NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|GETTING_DATA)")
_TYPED_NUMBER = re.compile(r"[-\d ]+[.,][\d.,]+")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_UNCALCULATED = re.compile(
    rb"""\sr=["']([A-Z]+)(\d+)["']([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<>]*<[^<>]*>)\s*"""
    rb"(<(?:\w+:)?v\s*(?:/>|></[^<>]*>)\s*)?</"
)

_ByCell = dict[int, dict[int, Any]]  # by row from 1, then by column from 0


def workbook_plan(source: Source) -> Plan | None:
    """Read the sheet that is asked for, or else the only one that could hold what is wanted."""
    import openpyxl

    file = source.as_file()
    parts = zipfile.ZipFile(file).infolist()
    if not any(part.filename == "xl/workbook.xml" for part in parts):
        message = "this is a document, or a spreadsheet other than xlsx: save it as xlsx or CSV"
        raise source.error(None, message)
    unpacked = sum(part.file_size for part in parts)
    source.check_limit("a spreadsheet once unpacked", unpacked / 10**6, _MOST_UNPACKED_MB, "MB")
    workbook = openpyxl.load_workbook(file, read_only=True, data_only=True)
    source.cleanup.callback(workbook.close)
    sheets, chosen = workbook.worksheets, source.layout.sheet
    titles = [sheet.title for sheet in sheets]
    if chosen is not None:
        found = positions_of(str(chosen) if str(chosen) in titles else chosen, titles)
        if not found or found[0] >= len(titles):
            raise source.error(None, f"there is no sheet {shown(chosen)}: it has {shown(titles)}")
        sheets = [sheets[found[0]]]
    outcomes: dict[str, Plan | InputError] = {}
    for sheet in sheets:
        try:
            if plan := plan_of(Table(source, _runs(source, sheet))):
                outcomes[sheet.title] = plan
        except InputError as error:
            outcomes[sheet.title] = error
    possible = [t for t, found in outcomes.items() if not isinstance(found, NoReadingError)]
    possible = possible or list(outcomes)
    if possible[1:]:
        choices = [source.flags(sheet=title) for title in possible]
        raise source.ask(None, f"{len(possible)} sheets could be the one to read", *choices)
    if titles[1:] and possible and chosen is None:
        source.tell(f"read the sheet {shown(possible[0])}")
    outcome = outcomes[possible[0]] if possible else None
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _runs(source: Source, sheet: Any) -> Iterator[Run]:
    rows = islice(_sheet_rows(source, sheet), source.layout.skip, None)
    while run := list(islice(rows, ROWS_AT_A_TIME)):
        width = max((i + 1 for _, row in run for i, cell in enumerate(row) if cell), default=0)
        run = [(line, (row + [""] * width)[:width]) for line, row in run if any(row)]
        yield Run([line for line, _ in run], [row for _, row in run])


def _sheet_rows(source: Source, sheet: Any) -> Iterator[tuple[int, list[str]]]:
    from openpyxl.utils import get_column_letter

    last_rows, formulas = _merges_and_formulas(sheet)
    sheet.reset_dimensions()  # some programs declare too few rows
    merged: dict[int, tuple[str, int]] = {}
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = list(map(cell_of, values))
        if any(isinstance(value, str) and _TYPED_NUMBER.fullmatch(value) for value in values):
            source.has_typed_numbers = True
        if not source.layout.exact_labels:
            cells = [plain(cell).strip() for cell in cells]
        if "#" in "".join(cells):
            for at, cell in enumerate(cells):
                if _ERRORS.fullmatch(cell):
                    address = f"{get_column_letter(at + 1)}{line}"
                    cells[at] = Unfit(f"the cell {address} is the error {cell}")
        given = {at: cell for at, (cell, last) in merged.items() if line <= last}
        for at, cell in (given | formulas.get(line, {})).items():
            cells += [""] * (at + 1 - len(cells))
            cells[at] = cell
        for at, last in last_rows.get(line, {}).items():
            if at < len(cells):
                merged[at] = cells[at], last
        yield line, cells


def _merges_and_formulas(sheet: Any) -> tuple[_ByCell, _ByCell]:
    """Return the last row of each merged cell, and the formulas that have no stored value.

    Read row by row, the library tells of neither. The XML has both.
    """
    from openpyxl.utils import column_index_from_string as number_of

    with sheet._get_source() as part:
        xml = part.read()
    last_rows: _ByCell = {}
    for letters, first, last in _MERGED.findall(xml):
        last_rows.setdefault(int(first), {})[number_of(letters.decode()) - 1] = int(last)
    formulas: _ByCell = {}
    if not re.search(b"[<:]f[ >/]", xml):
        return last_rows, formulas
    for letters, row, more, value in _UNCALCULATED.findall(xml):
        if not (value and b"str" in more):  # or else the value is empty text
            cause = "is a formula with no stored value: open the workbook and save it again"
            cell = Unfit(f"the cell {(letters + row).decode()} {cause}")
            formulas.setdefault(int(row), {})[number_of(letters.decode()) - 1] = cell
    return last_rows, formulas
