"""Parquet files and Excel workbooks, each read by a library that is imported only here."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any
from urllib.parse import unquote

from ...errors import LimitError, shown
from ..columns.names import TELLS_A_KIND, Role, positions_of
from ..columns.selection import Pairs
from ..raw.source import Source
from ..rows.grids import Runs, Unfit, cell_of, checked_pairs, grid_pairs, plan_grid
from ..rows.separators import SAMPLE_ROWS

# Both formats are compressed, so their size on disk says little.
_MOST_PARQUET_ROWS = 200_000_000
_MOST_WORKBOOK_BYTES = 500 * 10**6
_ROWS_AT_A_TIME = 1 << 12
_SAMPLED_TYPES = re.compile(r"(?:\w*list<\w+: |dictionary<values=)?(?:u?int|\w*string|double)")
_ERRORS = re.compile(r"#(?:NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|GETTING_DATA)")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_UNCALCULATED = re.compile(
    rb"""\sr=["']([A-Z]+)(\d+)["']([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<>]*<[^<>]*>)\s*"""
    rb"(<(?:\w+:)?v\s*(?:/>|></[^<>]*>)\s*)?</"
)


def parquet_pairs(source: Source, role: Role, file: IO[bytes]) -> Iterator[Pairs]:
    """Of a column that is not read only a sample is converted, and only if it could hold labels."""
    plan, line = None, 2
    for path in source.parts or [""]:
        part = _Part(
            source,
            path or file,
            re.findall(r"([^/\\=]+)=([^/\\]*)[/\\]", path[len(source.name) :]),
        )
        if line - 2 + part.rows > _MOST_PARQUET_ROWS:
            raise LimitError(
                f"{source.name}: this is past the limit of {_MOST_PARQUET_ROWS:,} rows"
            )
        sampled = [at for at, kind in enumerate(part.types) if _SAMPLED_TYPES.match(kind)]
        sample = next(part.runs(sampled, SAMPLE_ROWS), [])
        rows = [(1, part.names), *enumerate(map(list, zip(*sample, strict=True)), 2)]
        plan = plan or plan_grid(source, role, rows, True)
        if part.names != (plan.header or part.names):
            raise source.error(None, f"the part {shown(path)} has other columns than the first")
        unread = [
            at
            for name, at in plan.selection.unread.items()
            if not (at in sampled and TELLS_A_KIND.search(name))
        ]
        for table in part.runs(
            [at for at in range(plan.width) if at not in unread], _ROWS_AT_A_TIME
        ):
            for at in unread if line == 2 else ():
                table[at] = (sample[at] + table[at])[: len(table[at])]
            yield checked_pairs(source, plan.selection, range(line, line + len(table[0])), table)
            line += len(table[0])


class _Part:
    """A Parquet file's columns: a pandas index, the stored ones, and any in its folders' names."""

    def __init__(self, source: Source, file: Any, partitions: list[tuple[str, str]]) -> None:
        from pyarrow import parquet

        self._file = source.cleanup.enter_context(parquet.ParquetFile(file))
        self.rows, schema = self._file.metadata.num_rows, self._file.schema_arrow
        types = {field.name: str(field.type) for field in schema}
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        stored = [name for name in schema.names if name not in index]
        columns: list[tuple[str, str, Any]] = []  # a name, a type, and a field or the values
        for level in index:
            if isinstance(level, dict):
                numbers = range(level["start"], level["stop"], level["step"])
                columns += [(str(level["name"] or ""), "int", numbers)] * (
                    len(numbers) == self.rows
                )
            elif level in types:
                columns.append(
                    ("" if level.startswith("__index_level_") else level, types[level], level)
                )
        # Row numbers with no name are no column, unless the table would have only one.
        columns = [c for c in columns if c[0] or "int" not in c[1] or len(stored) == 1]
        columns += [(name, types[name], name) for name in stored]
        for name, text in partitions:
            value = unquote(text).replace("__HIVE_DEFAULT_PARTITION__", "")
            columns += [(name, "string", (value,))] * (name not in types)
        self.names, self.types, self._origins = map(list, zip(*columns, strict=True))

    def runs(self, wanted: list[int], size: int) -> Iterator[list[list[Any]]]:
        """Yield some rows at a time, by column. The columns that are not wanted are empty."""
        fields = [self._origins[at] for at in wanted if isinstance(self._origins[at], str)]
        done = 0
        for batch in self._file.iter_batches(size, columns=fields, use_threads=False):
            table = [[""] * batch.num_rows for _ in self.names]
            for at in wanted:
                origin = self._origins[at]
                if isinstance(origin, str):
                    origin = batch.column(origin).to_pylist()
                elif isinstance(origin, range):
                    origin = origin[done : done + batch.num_rows]
                table[at] = list(map(cell_of, origin)) * (batch.num_rows // len(origin))
            done += batch.num_rows
            yield table


def workbook_pairs(source: Source, role: Role, file: IO[bytes]) -> Iterator[Pairs]:
    import openpyxl

    parts = zipfile.ZipFile(file).infolist()
    if not any(part.filename == "xl/workbook.xml" for part in parts):
        message = "this is a document, or a spreadsheet other than xlsx: save it as xlsx or CSV"
        raise source.error(None, message)
    unpacked = sum(part.file_size for part in parts)
    source.check_size("a spreadsheet once unpacked", unpacked, _MOST_WORKBOOK_BYTES)
    workbook = openpyxl.load_workbook(file, read_only=True, data_only=True)
    source.cleanup.callback(workbook.close)
    titles = [sheet.title for sheet in workbook.worksheets]
    chosen = source.layout.sheet
    found = positions_of(
        1 if chosen is None else str(chosen) if str(chosen) in titles else chosen, titles
    )
    if not found or found[0] >= len(titles):
        raise source.error(None, f"there is no sheet {shown(chosen)}: it has {shown(titles)}")
    if chosen is None and titles[1:]:
        message = f"read the first of {len(titles)} sheets, {shown(titles[0])}"
        source.notice(
            "sheet", None, f"{message}; {source.flag('sheet')} chooses among {shown(titles)}"
        )
    rows = islice(_sheet_rows(workbook.worksheets[found[0]]), source.layout.skip, None)

    def runs() -> Runs:
        while run := list(islice(rows, _ROWS_AT_A_TIME)):
            width = max((i + 1 for _, row in run for i, cell in enumerate(row) if cell), default=0)
            yield [(line, (row + [""] * width)[:width]) for line, row in run if any(row)]

    return grid_pairs(source, role, runs(), None)


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """Read row by row, the library tells of no merged cell and no formula. The XML has both."""
    from openpyxl.utils import column_index_from_string, get_column_letter

    with sheet._get_source() as part:
        xml = part.read()
    last_rows: dict[int, dict[int, int]] = {}  # of the merged cells that begin in a row, by column
    for letters, first, last in _MERGED.findall(xml):
        last_rows.setdefault(int(first), {})[column_index_from_string(letters.decode()) - 1] = int(
            last
        )
    formulas: dict[int, dict[int, str]] = {}
    for letters, row, more, value in (
        _UNCALCULATED.findall(xml) if re.search(b"[<:]f[ >/]", xml) else ()
    ):
        if not (value and b"str" in more):  # or else the value is empty text
            cause = "is a formula with no stored value: open the workbook and save it again"
            cell: str = Unfit(f"the cell {(letters + row).decode()} {cause}")
            formulas.setdefault(int(row), {})[column_index_from_string(letters.decode()) - 1] = cell
    del xml
    sheet.reset_dimensions()  # some programs declare too few rows
    merged: dict[int, tuple[str, int]] = {}
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [cell_of(value).strip() for value in values]
        for at, cell in enumerate(cells) if "#" in "".join(cells) else ():
            if _ERRORS.fullmatch(cell):
                cells[at] = Unfit(f"the cell {get_column_letter(at + 1)}{line} is the error {cell}")
        given = {at: cell for at, (cell, last) in merged.items() if line <= last}
        for at, cell in (given | formulas.get(line, {})).items():
            cells += [""] * (at + 1 - len(cells))
            cells[at] = cell
        merged |= {
            at: (cells[at], last) for at, last in last_rows.get(line, {}).items() if cells[at:]
        }
        yield line, cells
