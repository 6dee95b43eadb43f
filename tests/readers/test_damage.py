"""A damaged file is read, or refused in our own words. FUZZ_SEEDS=2000 makes a long run."""

import os
import random
import re

import pytest
from reading import read
from test_random_files import random_file
from writers import WRITERS

from incremental_reach import InputError

SEEDS = range(int(os.environ.get("FUZZ_SEEDS", "40")))
TEXTS = {
    "csv": 'title\nsource,target,op\n"a, b",c,add\nc,d,add\n# note\nd,,add\n',
    "pedigree": "id;sire;dam\n1;0;0\n2;1;0\n3;1;2.0\n",
    "box": "+----+--------+\n| id | parent |\n+----+--------+\n| 2  | 1      |\n+----+--------+\n",
    "psql": " id | parent\n----+-------\n  2 |      1\n  3 |      2\n(2 rows)\n",
    "ncbi": "1\t|\t1\t|\tno rank\t|\n2\t|\t1\t|\tgenus\t|\n",
    "array": "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n1.5\n",
    "lines": '{"source": "a", "target": ["b", 1]}\n{"source": "b", "target": null}\n',
    "cyclonedx": """{"bomFormat": "CycloneDX", "metadata": {"component": {"bom-ref": "a"}},
        "components": [{"bom-ref": "b", "name": "b", "group": "g", "components": []}],
        "dependencies": [{"ref": "a", "dependsOn": ["b"]}]}""",
    "spdx": """{"spdxVersion": "SPDX-2.3", "packages": [{"SPDXID": "a", "name": "a"}],
        "relationships": [{"spdxElementId": "a", "relationshipType": "DEPENDS_ON",
        "relatedSpdxElement": "b"}]}""",
    "cytoscape": """{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
        "edges": [{"data": {"source": "a", "target": "b"}}]}}""",
}
JUNK = [b"", b"null", b"[]", b"{}", b'""', b"-1", b"1e999", b"\n", b"  ", b"true", b"\xc2\xb2"]
JUNK += [bytes([byte]) for byte in b"\"'\\<>{}[]|,;:*#\t\0\xff"]
PYTHON_WORDS = re.compile(
    r"NoneType|object (is|has)|out of range|literal for|recursion|hashable|argument"
    r"|indices must|[A-Z]\w+Error"
    r"|unpack(?!ed, past the limit| the one to read)"  # those two are our own
)


def damaged(rng, content):
    for _ in range(rng.randint(1, 3)):
        pattern = rng.choice([rb"(?s).", rb"\w+", rb".*\n", rb'"[^"]*"|\[[^][]*\]|\{[^{}]*\}'])
        if pieces := list(re.finditer(pattern, content)):
            piece = rng.choice(pieces)
            changes = [rng.choice(JUNK), rng.choice(pieces)[0], rng.choice(JUNK) + piece[0]]
            content = content[: piece.start()] + rng.choice(changes) + content[piece.end() :]
    return content


@pytest.mark.parametrize("kind", [*WRITERS, *TEXTS])
def test_damage_is_refused_in_our_own_words(kind):
    messages = {}
    for seed in SEEDS:
        whole = TEXTS[kind].encode() if kind in TEXTS else random_file(kind, seed)[0]
        try:
            read(content := damaged(random.Random(seed), whole))
        except InputError as error:
            messages[str(error)] = content
    assert messages
    assert {text: messages[text] for text in filter(PYTHON_WORDS.search, messages)} == {}
