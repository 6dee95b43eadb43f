"""The table of formats. A file is the first of them that its content matches."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ...errors import InputError, shown
from ...support.extras import optional
from ..columns.names import Role
from ..columns.selection import Pairs
from ..raw.compression import UnreadableError
from ..raw.decoding import marked_encoding
from ..raw.source import Source
from ..rows import json_lines, printed, tables
from . import documents, dot, markup, parquet, plain, workbooks

MB = 10**6


class Format(NamedTuple):
    name: str
    sign: Any
    """A pattern for the first bytes or for the text after any comments, or a test of that text."""
    read: Callable[..., Iterator[Pairs]] | None = None
    """Takes a source and a role. With a `limit` it takes the whole content as a file, too."""
    library: str | None = None
    limit: int | None = None
    remedy: str = "export its edges as CSV"


JSON_LINES = Format("JSON Lines", json_lines.is_json_lines, json_lines.json_pairs)
TABLE = Format("a table", "", tables.table_pairs)
ADJACENCY = Format("adjacency lists", "", tables.adjacency_pairs)

_XML = r"(?=<)(?s:.*?)<(?:\w+:)?"
_COMMENTS = re.compile(r"(?:\s+|(?:#|//|%(?!%?MatrixMarket)|!).*|(?s:/\*.*?\*/))*")
# These read as tables too, once the user has said which columns.
_DIMACS = Format("DIMACS", r"(?:c(?:[ \t].*)?\n\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+")
_DUMP = Format("an NCBI dump", r"\d+\t\|\t\d+\t\|", printed.dump_pairs)
_TREE = Format(
    "a printed dependency tree",
    r"(?:.*\n){1,40}?(?:\[INFO\] )?(?:[├└]─+┬? |[+\\`]-{1,3} \S|\|-- \w|  - .*\[required)",
    remedy="export DOT or an SBOM, with `pipdeptree --graph-output dot`, `cargo cyclonedx`, "
    "`npm sbom`, `mvn dependency:tree -DoutputType=dot` or `gradle cyclonedxBom`",
)
_SBOM = "export a CycloneDX or SPDX SBOM with "
_JSON_KEY, _TOML = r'\{(?s:.{0,600}?)"', r"(?s:.{0,3000}?)(?m:^)\[\[package\]\]\nname = "
_LOCK_FILES = [
    ("npm", _JSON_KEY + 'lockfileVersion":', "`npm sbom --sbom-format cyclonedx`"),
    (
        "Composer",
        _JSON_KEY + 'content-hash":',
        "`composer CycloneDX:make-sbom --output-format=JSON`",
    ),
    ("Pipenv", r'\{\s*"_meta":\s*\{\s*"hash"', "`cyclonedx-py pipenv`"),
    ("uv", r"version = \d+\n(?:revision.*\n)?requires-python", "`uv export --format cyclonedx1.5`"),
    ("Poetry", _TOML + r".*\n.*\ndescription = ", "`cyclonedx-py poetry`"),
    ("Cargo", _TOML, "`cargo cyclonedx --format json`"),
    ("pnpm", "lockfileVersion: ", "`cdxgen -t pnpm`"),
    ("Yarn", r'__metadata:\n|"?\S+@.*:\n  version ', "`cdxgen -t yarn`"),
    ("Bundler", r"(?:GEM|GIT|PATH)\n  remote: ", "`cdxgen -t ruby`"),
    ("Go", r"\S+ v\S+ h1:\S+=\n", "`cyclonedx-gomod mod -json`"),
]

BINARY_FORMATS = [
    Format("Parquet", rb"PAR1\x15", parquet.parquet_pairs, "pyarrow", 2000 * MB),
    Format("a spreadsheet", rb"PK\x03\x04", workbooks.workbook_pairs, "openpyxl", 100 * MB),
    Format("an old or encrypted Excel workbook", rb"\xd0\xcf\x11\xe0", remedy="save it as xlsx"),
    Format("an index file", rb"(?s)SQLite format 3\0.{52}IRch", remedy="`load` or `open` it"),
    Format("an SQLite database", rb"SQLite format 3\0"),
    Format("compressed with Zstandard", rb"\x28\xb5\x2f\xfd", remedy="decompress it"),
    Format("compressed with LZ4", rb"\x04\x22\x4d\x18", remedy="decompress it"),
    Format("a tar archive", rb"(?s).{257}ustar[\0 ]", remedy="unpack it"),
    Format("a 7z or RAR archive", rb"7z\xbc\xaf|Rar!\x1a", remedy="unpack it"),
    Format("an empty zip archive", rb"PK\x05\x06"),
    Format("an Arrow or Feather file", rb"ARROW1\0|FEA1\0", remedy="save it as Parquet"),
    Format("a NumPy array", rb"\x93NUMPY", remedy="pass it to count_reachable"),
    Format("a Python pickle", rb"\x80(?:[\x04\x05]\x95|[\x02\x03][c(\]}])"),
    Format("an HDF5 file", rb"\x89HDF"),
    Format("a PDF document", rb"%PDF-\d"),
    Format("an image (PNG, JPEG or GIF)", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a[^\n]*\0"),
]
TEXT_FORMATS = [
    Format("Matrix Market", r"%%?MatrixMarket\s", plain.matrix_market_pairs, "scipy", 1000 * MB),
    Format("DOT", dot.START, dot.dot_pairs, None, 50 * MB),
    Format("GraphML", _XML + r"graphml\b", markup.markup_pairs, None, 2000 * MB),
    Format("GEXF", _XML + r"gexf\b", markup.markup_pairs, None, 2000 * MB),
    Format("GML", plain.GML_START, plain.gml_pairs, "networkx", 50 * MB),
    Format("Pajek", plain.PAJEK_START, plain.pajek_pairs, None, 500 * MB),
    Format("OBO", plain.OBO_START, plain.obo_pairs, None, 200 * MB),
    *(
        Format(f"a lock file of {tool}", sign, remedy=_SBOM + command)
        for tool, sign, command in _LOCK_FILES
    ),
    Format("a JSON document", documents.is_document, documents.document_pairs, None, 500 * MB),
    JSON_LINES,
    Format("XML or HTML", r"<\?xml|(?i:<!doctype\s|<html[\s>])"),
    Format("LEDA", r"LEDA\.GRAPH"),
    Format("UCINET DL", r"(?i)dl[\s,]+n[rc]?\s*="),
    Format("Tulip", r"\(tlp\s"),
    Format("GDF", r"nodedef>"),
    Format("VNA", r"(?i)\*(?:node|tie) data"),
    Format("graph6", r">>(?:graph6|sparse6|digraph6)<<"),
    Format("Turtle", r"@(?:prefix|base)\s.*<"),
    Format("Mermaid", r"(?:graph|flowchart) +(?:TD|TB|BT|LR|RL);?\s*\n(?s:.*)--"),
    Format("PlantUML", r"@startuml\s"),
    Format("Newick", r"\([^\s,]*,.*\)[^\s()]*;\s*\Z"),
    _DIMACS,
    _DUMP,
    Format("a printed table", rf"(?:.*\n){{0,5}}{printed.RULE}\n", printed.printed_pairs),
    _TREE,
]


def format_of(source: Source) -> Format:
    layout = source.layout
    for kind in BINARY_FORMATS:
        if re.match(kind.sign, source.head):
            return kind
    encoding = layout.encoding or marked_encoding(source.head)
    try:
        text = source.head.decode(encoding or "utf-8", "replace").lstrip("\ufeff")
    except UnicodeError:  # a codec that cannot replace
        text = ""
    if layout.separator is None:
        _refuse_binary(source, text)
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        text = text.split("\n", min(layout.skip, len(text)))[-1]
        text = text[_COMMENTS.match(text).end() :]  # type: ignore[union-attr]
        for kind in TEXT_FORMATS:
            if not (layout.columns and kind in (_DIMACS, _DUMP, _TREE)) and _matches(kind, text):
                return kind
    return ADJACENCY if layout.adjacency else TABLE


def read_pairs(source: Source, role: Role, kind: Format) -> Iterator[Pairs]:
    if kind.read is None:
        raise source.error(None, f"this is {kind.name}, which is not read: {kind.remedy}")
    if source.parts and kind.name != "Parquet":
        raise source.error(None, "this is a directory, but not one of Parquet parts")
    if source.layout.sheet is not None and kind.read is not workbooks.workbook_pairs:
        raise source.error(None, f"this is {kind.name}, which has no sheets")
    if kind.limit is None:
        yield from kind.read(source, role)
        return
    file = source.as_file(kind.name, kind.limit)
    optional(kind.library or "json", f"{source.name}: this is {kind.name}, which", "formats")
    try:
        yield from kind.read(source, role, file)
    except (InputError, UnreadableError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own, and lets others through
        cause = shown(str(error) or type(error).__name__)
        raise source.error(None, f"cannot read this as {kind.name}: {cause}") from error


def _matches(kind: Format, text: str) -> bool:
    return bool(kind.sign(text) if callable(kind.sign) else re.match(kind.sign, text))


def _refuse_binary(source: Source, text: str) -> None:
    """Text in a legacy code page has hardly any control characters but spaces and line ends."""
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4096]))
    if "\ufffd" in text and controls > 3 and 50 * controls > len(text[:4096]):
        flags = f"{source.flag('encoding')} or {source.flag('separator')}"
        raise source.error(None, f"this is binary data, not text; if it is text, pass {flags}")
