"""From a source to its pairs: find the format, describe the file once, and parse it by that."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from ..errors import InputError, shown
from ..support.extras import optional
from .parse import documents, dot, markup, pajek, parquet, plain, printed, sboms, tables, workbooks
from .parse.drawing import Drawing
from .parse.grids import grid_pairs
from .parse.json_lines import JsonLines
from .parse.pairs import Pairs
from .raw.compression import UnreadableError
from .raw.grid import Grid, Runs
from .raw.source import Source, parts_of
from .raw.text import Text
from .sniff import json_shapes
from .sniff.formats import Format
from .sniff.frames import describe_dump, describe_frame
from .sniff.headers import describe_adjacency, describe_grid, describe_text
from .sniff.json_keys import RecordKeys
from .spelling.drawings import name_dot_nodes, named_pairs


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


def json_lines(source: Source) -> JsonLines:
    text = Text(source)
    return JsonLines(text, RecordKeys(text).table_of)


def _delimited(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    return tables.table_pairs(text, describe_text(text))


def _adjacency_lists(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    return tables.adjacency_pairs(text, describe_adjacency(text))


def _dump(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    return printed.dump_pairs(text, describe_dump(text))


def _printed(source: Source) -> Iterator[Pairs]:
    text = Text(source)
    frame = describe_frame(text)
    return _grid(source, printed.printed_rows(text, frame), frame.has_header)


def _workbook(source: Source) -> Iterator[Pairs]:
    return _grid(source, workbooks.workbook_rows(source), has_header=None)


def _grid(source: Source, runs: Runs, has_header: bool | None) -> Iterator[Pairs]:
    grid = Grid(source, runs)
    if table := describe_grid(source, grid.first_rows, has_header):
        yield from grid_pairs(source, grid.runs(), table)


def _parquet(source: Source) -> Iterator[Pairs]:
    if table := describe_grid(source, partial(parquet.first_parquet_rows, source), has_header=True):
        yield from parquet.parquet_pairs(source, table)


def _documents(source: Source) -> Iterator[Pairs]:
    for kind, document in json_shapes.describe_documents(
        source, documents.decoded_documents(source)
    ):
        if kind == "records":
            is_named = json_shapes.holds_objects(document)
            keys = json_shapes.keys_in_use(source, document) if is_named else None
            yield from _grid(
                source, iter([documents.record_rows(source, document, keys)]), is_named
            )
        else:
            drawing = Drawing(source)
            _DOCUMENTS[kind](source, drawing, document)
            yield from named_pairs(source, drawing, each=kind in json_shapes.SBOMS)


def _node_link(source: Source, drawing: Drawing, document: Any) -> None:
    if document.get("directed") is False:
        raise drawing.undirected(None, 'set "directed": true')
    nodes, links = documents.nodes_and_links(source, document)
    ids = json_shapes.node_ids(nodes)
    documents.add_nodes(source, drawing, nodes, ids, own="elements" not in document)
    ends = json_shapes.ends_as_ids(source, documents.link_ends(source, links), ids)
    documents.add_links(source, drawing, links, ends)


def _dot(source: Source) -> Iterator[Pairs]:
    for drawing in dot.read_dot(source):
        name_dot_nodes(source, drawing)
        yield from named_pairs(source, drawing)


def _pajek(source: Source) -> Iterator[Pairs]:
    for drawing in pajek.read_pajek(source):
        yield from named_pairs(source, drawing)


def _one_graph(parse: Callable[[Source], Drawing], source: Source) -> Iterator[Pairs]:
    return named_pairs(source, parse(source))


class Reader(NamedTuple):
    read: Callable[[Source], Iterator[Pairs]]
    library: str | None = None
    megabytes: int | None = None
    """The limit, if it takes the whole file at once."""


READERS = {
    "a table": Reader(_delimited),
    "adjacency lists": Reader(_adjacency_lists),
    "a printed table": Reader(_printed),
    "an NCBI dump": Reader(_dump),
    "JSON Lines": Reader(lambda source: json_lines(source).pairs()),
    "a JSON document": Reader(_documents, None, 500),
    "Parquet": Reader(_parquet, "pyarrow", 2000),
    "a spreadsheet": Reader(_workbook, "openpyxl", 100),
    "Matrix Market": Reader(partial(_one_graph, plain.read_matrix_market), "scipy", 1000),
    "DOT": Reader(_dot, None, 50),
    "GraphML": Reader(partial(_one_graph, markup.read_markup), None, 2000),
    "GEXF": Reader(partial(_one_graph, markup.read_markup), None, 2000),
    "GML": Reader(partial(_one_graph, plain.read_gml), "networkx", 50),
    "Pajek": Reader(_pajek, None, 500),
    "OBO": Reader(partial(_one_graph, plain.read_obo), None, 200),
}
_DOCUMENTS = {
    "CycloneDX": sboms.read_cyclonedx,
    "SPDX": sboms.read_spdx,
    "node-link": _node_link,
    "adjacency": documents.read_adjacency,
}
