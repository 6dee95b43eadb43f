"""Pajek's networks, and its projects that hold several."""

import re
from itertools import takewhile

from ...errors import shown
from ..source import Source
from ..text import whole_text
from .drawing import Drawing
from .plain import numbered_drawing

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
# In a project, each of these has a line *Vertices of its own.
_NO_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster")


def read_pajek(source: Source) -> list[Drawing]:
    reader = _Reader(source)
    for line, text in enumerate(whole_text(source).split("\n"), 1 + source.layout.skip):
        words = [a or b for a, b in _WORD.findall(text)] if '"' in text else text.split()
        mark = words[0][:1] if words else "%"
        if mark == "*":
            reader.begin_section(words)
        elif mark not in ("%", "#"):
            reader.read_line(line, text, words)
    return reader.drawings


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.drawings: list[Drawing] = []
        self._labels: dict[str, str | None] = {}  # of the last drawing
        self._section = ""
        self._attributes: dict[str, str] = {}  # of all arcs in the section
        self._matrix_row = 0
        self._first_mode = 0  # how many vertices of a two-mode network are the rows of its matrix

    def begin_section(self, words: list[str]) -> None:
        earlier, self._section = self._section, words[0].lower()
        self._matrix_row = 0
        self._attributes = {"relation": words[-1]} if words[2:] else {}
        if self._section == "*vertices" and earlier in _NO_NETWORKS:
            self._section = "*values"
        elif self._section == "*vertices":
            sizes = [int(word[:20]) for word in takewhile(str.isdecimal, words[1:3])]
            vertices, self._first_mode, *_ = [*sizes, 0, 0]
            self.drawings.append(numbered_drawing(self._source, vertices))
            self._labels = self.drawings[-1].labels

    def read_line(self, line: int, text: str, words: list[str]) -> None:
        section, size = self._section, len(self._labels)
        if section == "*arcs" and len(words) > 1:
            tail, head = self._vertex(line, words[0]), self._vertex(line, words[1])
            self.drawings[-1].edge(tail, head, self._attributes_of_arc(words))
        elif section == "*vertices":
            vertex = self._vertex(line, words[0])
            if len(words) > 1:
                self._labels[vertex] = words[1].replace("&#34;", '"')
        elif section == "*arcslist":
            self._add_list(line, words)
        elif section == "*matrix" and len(words) in (size, size - self._first_mode):
            if not all(map(_NUMBER.fullmatch, words)):
                raise self._source.error(line, f"{shown(text)} is no row of numbers")
            self._matrix_row += 1
            cells = enumerate(words, 1 + size - len(words))
            heads = [str(column) for column, cell in cells if float(cell)]
            self._add_list(line, [str(self._matrix_row), *heads])
        elif section in ("*edges", "*edgeslist") and self.drawings:
            raise self.drawings[-1].undirected(line, "list them under *Arcs")
        elif section not in ("*values", "*cluster"):
            raise self._source.error(line, f"{shown(text)} does not fit under {shown(section)}")

    def _add_list(self, line: int, words: list[str]) -> None:
        tail, *heads = [self._vertex(line, word) for word in words]
        for head in heads:
            self.drawings[-1].edge(tail, head, self._attributes)

    def _attributes_of_arc(self, words: list[str]) -> dict[str, str]:
        if not self._source.layout.further_columns():
            return self._attributes
        return self._attributes | dict(zip(["weight", *words[3::2]], words[2::2], strict=False))

    def _vertex(self, line: int, word: str) -> str:
        if word in self._labels:
            return word
        number = word.lstrip("+-").lstrip("0")  # it may be padded, or a sign may say how to draw
        if number not in self._labels:
            raise self._source.error(line, f"{shown(word)} is not the number of a declared vertex")
        return number
