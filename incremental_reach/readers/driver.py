"""From a source to its pairs, by the reader of its format."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from ..errors import InputError, shown
from ..support.extras import optional
from .compression import UnreadableError
from .documents import document_pairs
from .formats import Format
from .graphs import dot, markup, pajek, plain
from .graphs.drawing import Drawing
from .graphs.naming import vertex_names
from .pairs import Pairs
from .source import Source, parts_of
from .tables import delimited, parquet, printed, workbooks
from .tables.json_lines import JsonLines
from .tables.rows import Table
from .tables.selection import plan_of, table_pairs


def read_pairs(source: Source, kind: Format) -> Iterator[Pairs]:
    if kind.name not in READERS:
        raise source.error(None, f"this is {kind.name}, which is not read: {kind.remedy}")
    if kind.name != "Parquet" and parts_of(source.name):
        raise source.error(None, "this is a directory, but not one of Parquet parts")
    if source.layout.sheet is not None and kind.name != "a spreadsheet":
        raise source.error(None, f"this is {kind.name}, which has no sheets")
    read, library, megabytes = READERS[kind.name]
    if megabytes is None:
        yield from read(source)
        return
    source.as_file(kind.name, megabytes)
    if library is not None:
        optional(library, f"{source.name}: this is {kind.name}, which", "formats")
    try:
        yield from read(source)
    except (InputError, UnreadableError, MemoryError):
        raise
    except RecursionError:
        raise source.error(None, f"this is {kind.name} that is nested too deeply") from None
    except Exception as error:  # a library's own error says where, and any other says nothing
        is_python = type(error).__module__ in ("builtins", "zlib") and "Line " not in str(error)
        cause = "it is damaged" if is_python else shown(str(error))
        raise source.error(None, f"cannot read this as {kind.name}: {cause}") from error


def _table(parse: Callable[[Source], Table], source: Source) -> Iterator[Pairs]:
    return table_pairs(plan_of(parse(source)))


def _graphs(parse: Callable[[Source], Iterable[Drawing]], source: Source) -> Iterator[Pairs]:
    for drawing in parse(source):
        yield from drawing.pairs(vertex_names(source, drawing))


def _graph(parse: Callable[[Source], Drawing], source: Source) -> Iterator[Pairs]:
    return _graphs(lambda source: [parse(source)], source)


class Reader(NamedTuple):
    read: Callable[[Source], Iterator[Pairs]]
    library: str | None = None
    megabytes: int | None = None
    """The limit, if it takes the whole file at once."""


READERS = {
    "a table": Reader(partial(_table, delimited.delimited_table)),
    "adjacency lists": Reader(delimited.adjacency_pairs),
    "a printed table": Reader(partial(_table, printed.printed_table)),
    "an NCBI dump": Reader(lambda source: table_pairs(printed.dump_plan(source))),
    "JSON Lines": Reader(lambda source: JsonLines(source).pairs()),
    "a JSON document": Reader(document_pairs, None, 500),
    "Parquet": Reader(partial(_table, parquet.parquet_table), "pyarrow", 2000),
    "a spreadsheet": Reader(lambda s: table_pairs(workbooks.workbook_plan(s)), "openpyxl", 100),
    "Matrix Market": Reader(partial(_graph, plain.read_matrix_market), "scipy", 1000),
    "DOT": Reader(partial(_graphs, dot.read_dot), None, 50),
    "GraphML": Reader(partial(_graph, markup.read_markup), None, 2000),
    "GEXF": Reader(partial(_graph, markup.read_markup), None, 2000),
    "GML": Reader(partial(_graph, plain.read_gml), "networkx", 50),
    "Pajek": Reader(partial(_graphs, pajek.read_pajek), None, 500),
    "OBO": Reader(partial(_graph, plain.read_obo), None, 200),
}
