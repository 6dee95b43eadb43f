"""The table of formats. A file is the first of them that its content matches."""

import re
from typing import Any, NamedTuple

from .documents import is_document, is_json_lines
from .graphs.dot import DOT_GAP, DOT_QUOTED
from .source import Source
from .tables.printed import is_printed
from .text import encoding_of


class Format(NamedTuple):
    name: str
    sign: Any
    """A pattern for the first bytes or for the text after any comments, or a test of that text."""
    remedy: str = "export its edges as CSV"
    """For a format that is not read."""
    may_be_a_table: bool = False
    """It is read as one once the user has said which columns."""

    def matches(self, text: str) -> bool:
        if callable(self.sign):
            return bool(self.sign(text))
        return re.match(self.sign, text) is not None


JSON_LINES = Format("JSON Lines", is_json_lines)

_TITLE = rf'(?:{DOT_QUOTED}(?:\s*\+\s*{DOT_QUOTED})*|<[^{{]*>|[^\s{{,;"]+)'
_DOT = rf"(?im)(?:strict\b{DOT_GAP})?(?:di)?graph\b{DOT_GAP}(?:{_TITLE}{DOT_GAP})?\{{"
_XML = r"(?=<)(?s:.*?)<(?:\w+:)?"
_COMMENTS = re.compile(r"(?:\s+|(?:#|//|%(?!%?MatrixMarket)|!).*|(?s:/\*.*?\*/))*")
_LOCK_FILE = (
    r'\{(?s:.{0,600}?)"(?:lockfileVersion|content-hash|pipfile-spec)":|lockfileVersion: '
    r'|(?s:.{0,3000}?)(?m:^)\[\[package\]\]\nname = |__metadata:\n|"?\S+@.*:\n  version '
)
_TREE = r"(?:.*\n){1,40}?(?:\[INFO\] )?(?:[├└]─+┬? |[+\\`]-{1,3} \S|\|-- \w|  - .*\[required)"
_STATEMENT = r"(?:CREATE|DROP|INSERT|BEGIN|START|PRAGMA|SET|USE|LOCK) [^,\t\n]*(?:[;(]|\n\s*\()"
_SQL = (
    rf"(?=(?:(?:--|\\|/\*|;).*\n\s*){{0,99}}(?i:BEGIN;|{_STATEMENT}))"
    r"(?s:.*?)(?im:^[ \t]*(?:CREATE|INSERT|COPY) )"
)
_EXPORT_AN_SBOM = "export an SBOM as CycloneDX or SPDX JSON, as `npm sbom` and `cargo cyclonedx` do"

_BINARY_FORMATS = [
    Format("Parquet", rb"PAR1\x15"),
    Format("a spreadsheet", rb"PK\x03\x04"),
    Format("an old or encrypted Excel workbook", rb"\xd0\xcf\x11\xe0", "save it as xlsx"),
    Format("an index file", rb"(?s)SQLite format 3\0.{52}IRch", "`load` or `open` it"),
    Format("an SQLite database", rb"SQLite format 3\0", "export its edges as CSV, or use `follow`"),
    Format("compressed with Zstandard", rb"\x28\xb5\x2f\xfd", "decompress it"),
    Format("a tar or 7z archive", rb"(?s).{257}ustar[\0 ]|7z\xbc\xaf", "unpack it"),
    Format("an Arrow or Feather file", rb"ARROW1\0|FEA1\0", "save it as Parquet"),
]
_TEXT_FORMATS = [
    Format("Matrix Market", r"%%?MatrixMarket\s"),
    Format("DOT", _DOT),
    Format("GraphML", _XML + r"graphml\b"),
    Format("GEXF", _XML + r"gexf\b"),
    Format("GML", r'(?:[A-Za-z]\w*\s+(?:"[^"]*"|[-+.\d]+)\s+){0,20}graph\s*\['),
    Format("Pajek", r"(?i)(?:\*\w+\b.*\n\s*(?:%.*\n\s*)*)?\*vertices\s+\d"),
    Format("OBO", r"format-version: |(?m:(?s:.*?)^[ \t]*\[(?:Term|Typedef)\][ \t]*(?:!.*)?\n)"),
    Format("a lock file", _LOCK_FILE, _EXPORT_AN_SBOM),
    Format("a JSON document", is_document),
    JSON_LINES,
    Format("XML or HTML", r"<\?xml|(?i:<!doctype\s|<html[\s>])"),
    Format("a Git LFS pointer", r"version https://git-lfs\.", "fetch the file with `git lfs pull`"),
    Format("SPDX tag-value", r"SPDXVersion:\s*SPDX-", "export the SBOM as SPDX JSON"),
    Format("Turtle", r"@(?:prefix|base)\s.*<"),
    Format("Mermaid", r"(?:graph|flowchart) +(?:TD|TB|BT|LR|RL);?\s*\n(?s:.*)--"),
    Format(
        "DIMACS", r"(?:c(?:[ \t].*)?\n\s*)*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+", may_be_a_table=True
    ),
    Format("an NCBI dump", r"\d+\t\|\t\d+\t\|", may_be_a_table=True),
    Format("a SQL dump", _SQL, "load it into its database, and export the edges as CSV", True),
    Format("a printed table", is_printed),
    Format("a printed dependency tree", _TREE, f"export DOT, or {_EXPORT_AN_SBOM}", True),
]


def format_of(source: Source) -> Format:
    layout = source.layout
    for kind in _BINARY_FORMATS:
        if re.match(kind.sign, source.head):
            return kind
    try:
        text = source.head.decode(encoding_of(source), "replace").lstrip("\ufeff")
    except UnicodeError:  # a codec that cannot replace
        text = ""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.split("\n", min(layout.skip, len(text)))[-1]
    text = text[_COMMENTS.match(text).end() :]  # type: ignore[union-attr]
    for kind in _TEXT_FORMATS if layout.separator is None else ():
        if not (kind.may_be_a_table and layout.columns) and kind.matches(text):
            return kind
    return Format("adjacency lists" if layout.adjacency else "a table", "")
