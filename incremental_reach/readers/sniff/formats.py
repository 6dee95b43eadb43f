"""The table of formats. A file is the first of them that its content matches."""

import re
from typing import Any, NamedTuple

from ..raw.encodings import marked_encoding
from ..raw.source import Source
from ..raw.syntax import DOT_GAP, DOT_QUOTED, RULE
from . import paths
from .frames import has_narrow_frame
from .json_shapes import is_document, is_json_lines


class Format(NamedTuple):
    name: str
    sign: Any
    """A pattern for the first bytes or for the text after any comments, or a test of that text."""
    remedy: str = "export its edges as CSV"
    """For a format that is not read."""

    def matches(self, text: str) -> bool:
        if callable(self.sign):
            return bool(self.sign(text))
        return re.match(self.sign, text) is not None


def _is_tgf(text: str) -> bool:
    """It has a line for each vertex, then a line with only #, and then the edges."""
    mark = re.search(r"\n[ \t]*#[ \t]*\n", text) if "#" in text else None
    if mark is None:
        return False
    above, below = text[: mark.start()], text[mark.end() :]
    vertices = [line.split() for line in above.splitlines() if line.strip()]
    ids = {cells[0] for cells in vertices}
    edges = [line.split()[:2] for line in below.split("\n")[:-1] or [below] if line.strip()]
    is_listed = len(ids) == len(vertices) and all(len(e) == 2 and ids >= {*e} for e in edges)
    labels = {cells[1] for cells in vertices if cells[1:] and cells[1] != cells[0]}
    return bool(edges) and is_listed and ids.isdisjoint(labels)


JSON_LINES = Format("JSON Lines", is_json_lines)

_TITLE = rf'(?:{DOT_QUOTED}(?:\s*\+\s*{DOT_QUOTED})*|<[^{{]*>|[^\s{{,;"]+)'
_DOT = rf"(?im)(?:strict\b{DOT_GAP})?(?:di)?graph\b{DOT_GAP}(?:{_TITLE}{DOT_GAP})?\{{"
_PAJEK = r"(?i)(?:\*\w+\b.*\n\s*(?:%.*\n\s*)*)?\*vertices\s+\d"
_XML = r"(?=<)(?s:.*?)<(?:\w+:)?"
_COMMENTS = re.compile(r"(?:\s+|(?:#|//|%(?!%?MatrixMarket)|!).*|(?s:/\*.*?\*/))*")
# These read as tables too, once the user has said which columns.
_DIMACS = Format("DIMACS", r"(?:c(?:[ \t].*)?\n\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+")
_DUMP = Format("an NCBI dump", r"\d+\t\|\t\d+\t\|")
_TREE = Format(
    "a printed dependency tree",
    r"(?:.*\n){1,40}?(?:\[INFO\] )?(?:[├└]─+┬? |[+\\`]-{1,3} \S|\|-- \w|  - .*\[required)",
    remedy="export DOT or an SBOM, with `pipdeptree --graph-output dot`, `cargo cyclonedx`, "
    "`npm sbom`, `mvn dependency:tree -DoutputType=dot` or `gradle cyclonedxBom`",
)
_TGF = Format("TGF", _is_tgf, "--skip N reads its edges, where line N has only #")
_PATHS = Format("a hierarchy written as paths", paths.is_list_of_paths, paths.REMEDY)
_STATEMENT = r"(?:CREATE|DROP|INSERT|BEGIN|START|PRAGMA|SET|USE|LOCK) [^,\t\n]*(?:[;(]|\n\s*\()"
_SQL = Format(
    "a SQL dump",
    rf"(?=(?:(?:--|\\|/\*|;).*\n\s*){{0,99}}(?i:BEGIN;|{_STATEMENT}))"
    r"(?s:.*?)(?im:^[ \t]*(?:CREATE|INSERT|COPY) )",
    "load it into its database, and export the edges as CSV or use the command `follow`",
)
_JSON_KEY, _TOML = r'\{(?s:.{0,600}?)"', r"(?s:.{0,3000}?)(?m:^)\[\[package\]\]\nname = "
_LOCK_FILES = [
    ("npm", _JSON_KEY + 'lockfileVersion":', "npm sbom --sbom-format cyclonedx"),
    ("Composer", _JSON_KEY + 'content-hash":', "composer CycloneDX:make-sbom --output-format=JSON"),
    ("Pipenv", r'\{\s*"_meta":\s*\{\s*"hash"', "cyclonedx-py pipenv"),
    ("uv", r"version = \d+\n(?:revision.*\n)?requires-python", "uv export --format cyclonedx1.5"),
    ("Poetry", _TOML + r".*\n.*\ndescription = ", "cyclonedx-py poetry"),
    ("Cargo", _TOML, "cargo cyclonedx --format json"),
    ("pnpm", "lockfileVersion: ", "cdxgen -t pnpm"),
    ("Yarn", r'__metadata:\n|"?\S+@.*:\n  version ', "cdxgen -t yarn"),
    ("Bundler", r"(?:GEM|GIT|PATH)\n  remote: ", "cdxgen -t ruby"),
    ("Go", r"\S+ v\S+ h1:\S+=\n", "cyclonedx-gomod mod -json"),
]

BINARY_FORMATS = [
    Format("Parquet", rb"PAR1\x15"),
    Format("a spreadsheet", rb"PK\x03\x04"),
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
    Format("Matrix Market", r"%%?MatrixMarket\s"),
    Format("DOT", _DOT),
    Format("GraphML", _XML + r"graphml\b"),
    Format("GEXF", _XML + r"gexf\b"),
    Format("GML", r'(?:[A-Za-z]\w*\s+(?:"[^"]*"|[-+.\d]+)\s+){0,20}graph\s*\['),
    Format("Pajek", _PAJEK),
    Format("OBO", r"format-version: |(?m:(?s:.*?)^[ \t]*\[(?:Term|Typedef)\][ \t]*(?:!.*)?\n)"),
    *(
        Format(f"a lock file of {tool}", sign, f"export a CycloneDX or SPDX SBOM with `{command}`")
        for tool, sign, command in _LOCK_FILES
    ),
    Format("a JSON document", is_document),
    JSON_LINES,
    Format("XML or HTML", r"<\?xml|(?i:<!doctype\s|<html[\s>])"),
    Format("a Git LFS pointer", r"version https://git-lfs\.", "fetch the file with `git lfs pull`"),
    Format("SPDX tag-value", r"SPDXVersion:\s*SPDX-", remedy="export the SBOM as SPDX JSON"),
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
    Format("a printed table", rf"(?:.*\n){{0,5}}{RULE}\n"),
    _SQL,
    Format("a printed table", has_narrow_frame),
    _TREE,
    _TGF,
    _PATHS,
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
            if layout.columns and kind in (_DIMACS, _DUMP, _TREE, _SQL, _TGF, _PATHS):
                continue
            if layout.adjacency and kind in (_TGF, _PATHS):
                continue
            if kind.matches(text):
                return kind
    return Format("adjacency lists" if layout.adjacency else "a table", "")


def _refuse_binary(source: Source, text: str) -> None:
    """Text in a legacy code page has hardly any control characters but spaces and line ends."""
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4096]))
    if "\ufffd" in text and controls > 3 and 50 * controls > len(text[:4096]):
        flags = f"{source.flag('encoding')} or {source.flag('separator')}"
        raise source.error(None, f"this is binary data, not text; if it is text, pass {flags}")
