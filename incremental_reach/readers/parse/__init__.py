"""The parsers. Each turns a file of one format into pairs of labels, as it was described."""

from collections.abc import Callable, Iterator

from ...errors import InputError, shown
from ...support.extras import optional
from ..raw.compression import UnreadableError
from ..raw.source import Source, parts_of
from ..sniff.formats import format_of
from . import documents, dot, json_lines, markup, parquet, plain, printed, tables, workbooks
from .selection import Pairs

# A parser, the library that it needs, and if it takes the whole file at once the most MB of that.
PARSERS: dict[str, tuple[Callable[[Source], Iterator[Pairs]], str | None, int | None]] = {
    "a table": (tables.table_pairs, None, None),
    "adjacency lists": (tables.adjacency_pairs, None, None),
    "a printed table": (printed.printed_pairs, None, None),
    "an NCBI dump": (printed.dump_pairs, None, None),
    "JSON Lines": (json_lines.json_pairs, None, None),
    "a JSON document": (documents.document_pairs, None, 500),
    "Parquet": (parquet.parquet_pairs, "pyarrow", 2000),
    "a spreadsheet": (workbooks.workbook_pairs, "openpyxl", 100),
    "Matrix Market": (plain.matrix_market_pairs, "scipy", 1000),
    "DOT": (dot.dot_pairs, None, 50),
    "GraphML": (markup.markup_pairs, None, 2000),
    "GEXF": (markup.markup_pairs, None, 2000),
    "GML": (plain.gml_pairs, "networkx", 50),
    "Pajek": (plain.pajek_pairs, None, 500),
    "OBO": (plain.obo_pairs, None, 200),
}


def read_pairs(source: Source) -> Iterator[Pairs]:
    kind = format_of(source)
    if kind.name not in PARSERS:
        raise source.error(None, f"this is {kind.name}, which is not read: {kind.remedy}")
    if kind.name != "Parquet" and parts_of(source.name):
        raise source.error(None, "this is a directory, but not one of Parquet parts")
    if source.layout.sheet is not None and kind.name != "a spreadsheet":
        raise source.error(None, f"this is {kind.name}, which has no sheets")
    parse, library, megabytes = PARSERS[kind.name]
    if megabytes is None:
        yield from parse(source)
        return
    source.as_file(kind.name, megabytes)
    optional(library or "json", f"{source.name}: this is {kind.name}, which", "formats")
    try:
        yield from parse(source)
    except (InputError, UnreadableError, MemoryError):
        raise
    except RecursionError:
        raise source.error(None, f"this is {kind.name} that is nested too deeply") from None
    except Exception as error:  # a library's own error says where, and any other says nothing
        is_python = type(error).__module__ in ("builtins", "zlib") and "Line " not in str(error)
        cause = "it is damaged" if is_python else shown(str(error))
        raise source.error(None, f"cannot read this as {kind.name}: {cause}") from error
