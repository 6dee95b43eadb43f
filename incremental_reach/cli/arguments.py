"""The command's flags and help."""

import csv
import re
from argparse import Action, ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import Any, NoReturn

from .. import COMPILED, __version__
from ..readers.numerals import readings
from ..support.conditions import column_of
from . import commands, following, output, streaming
from .exclusive import exclusive as run_exclusive
from .report import report as run_report

_EXAMPLES = {
    "count": """\
  incremental-reach count edges.csv
  incremental-reach count depends.csv.gz --mode in --top 10
  incremental-reach count river.csv --weights areas.csv -o drained.csv
  incremental-reach count reaches.csv --mode in --sum CATCH_SKM
  git rev-list --parents HEAD | incremental-reach count - --adjacency --top 1
""",
    "stream": """\
  tail -f edges.log | incremental-reach stream --state graph.reach --changes
  incremental-reach stream events.jsonl --state graph.reach --resume
  echo '{"op": "set_weight", "vertex": "a", "weight": 2.5}' |
      incremental-reach stream --state graph.reach
""",
    "exclusive": """\
  incremental-reach exclusive depends.csv --root app --weights sizes.csv --top 10
""",
    "report": """\
  incremental-reach report depends.csv --weights sizes.csv -o report.html
""",
    "list": """\
  incremental-reach list depends.csv log --mode in
""",
    "path": """\
  incremental-reach path depends.csv app tls
""",
    "info": """\
  incremental-reach info edges.csv
""",
    "follow": """\
  incremental-reach follow dbname=shop --table category --columns id,parent_id \\
      --mode in --sum products --into category_counts
  incremental-reach follow sqlite:///shop.db --config shop.toml
""",
    "status": """\
  incremental-reach status sqlite:///shop.db --into category_counts
""",
    "unfollow": """\
  incremental-reach unfollow dbname=shop --into category_counts
""",
}
_EVENTS = """
events, one JSON object to a line:
  {"op": "add_edge", "source": S, "target": T}     also remove_edge
  {"op": "add_edges", "edges": [[S, T], ...]}      also remove_edges
  {"op": "add_vertex", "vertex": V, "weight": W}   the weight is optional
  {"op": "set_weight", "vertex": V, "weight": W}
  {"op": "remove_vertex", "vertex": V}
  {"op": "transaction", "updates": [EVENT, ...]}   all or none
"""
_EDGES_HELP = "a table, a graph file or an index file; - is standard input"


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """A mistyped command is quoted back, and may have a connection string in it."""
        super().error(re.sub(r"(password\s*=\s*|://[^:/\s]*:(?=.*@)).*", r"\1...", message))


class _Once(Action):
    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            parser.error(f"{flag} may be given once. To follow several tables, use --config")
        setattr(namespace, self.dest, value)


def parser() -> ArgumentParser:
    root = _Parser(
        prog="incremental-reach",
        description="Count exactly how many vertices each vertex of a directed graph reaches.",
        epilog="examples:\n" + "".join(_EXAMPLES.values()),
        formatter_class=RawDescriptionHelpFormatter,
    )
    core = "compiled" if COMPILED else "interpreted"
    root.add_argument(
        "--version", action="version", version=f"%(prog)s {__version__} ({core} core)"
    )
    subparsers = root.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: Callable[..., None], summary: str, more: str = ""
    ) -> ArgumentParser:
        sub = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"examples:\n{_EXAMPLES[name]}{more}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,  # so that a later flag can break no script
        )
        sub.set_defaults(run=run, refuse=sub.error)
        if name not in ("follow", "status", "unfollow"):
            _add_edge_file(sub)
        return sub

    count = command("count", commands.count, "print each vertex's count, itself included")
    _add_stream(
        command("stream", streaming.stream, "apply and answer updates as they arrive", _EVENTS)
    )
    exclusive = command(
        "exclusive", run_exclusive, "print what the roots would lose without each vertex"
    )
    report = command("report", run_report, "write a web page to search, sort and click into")
    listing = command("list", commands.list_counted, "print the vertices that a count counts")
    path = command(
        "path", commands.path, "print a shortest path along the edges, a vertex to a line"
    )
    info = command("info", commands.info, "print the size and shape of a graph")
    for sub in (count, exclusive, report, listing, path, info):
        sub.add_argument("edges", metavar="EDGES", help=_EDGES_HELP)
        sub.set_defaults(mode=None, acyclic=None, weights=None, default_weight=None)
        add = sub.add_mutually_exclusive_group().add_argument
        add(
            "--workers", type=_size, metavar="N", help="threads for a large dense graph (all cores)"
        )
        add("--scheduler", metavar="ADDRESS", help="count such a graph on this Dask cluster")
    for sub in (count, exclusive, report):
        _add_listing(sub)
    for add in (count.add_argument, exclusive.add_argument):
        add("--format", choices=output.STYLES, help="(table on a terminal, else csv)")
        add("--names", action="store_true", help="add what the file calls each vertex for people")
        add("--raw", action="store_true", help="in CSV, put no ' before a label like a formula")
    for add in (exclusive.add_argument, report.add_argument):
        add("--root", action="append", metavar="V", help="repeatable (all that none reaches)")
    add = count.add_argument
    add("--exclude-self", action="store_true", help="leave each vertex itself out")
    add("--vertex", action="append", metavar="V", help="only this vertex's row; repeatable")
    add("--estimate", type=float, metavar="ERROR", help="estimate, with an error such as 0.05")
    add("--depth", action="store_true", help="add the edges on the longest path from each vertex")
    for sub in (count, listing):
        sub.add_argument("--within", type=_size, metavar="K", help="follow at most K edges")
    exclusive.add_argument("--tree", action="store_true", help="under each, what would go with it")
    listing.add_argument("start", metavar="V", help="the vertex, which is printed first")
    listing.add_argument("--mode", choices=["out", "in"], help="in: list what reaches it")
    path.add_argument("start", metavar="U", help="the first vertex")
    path.add_argument("end", metavar="V", help="the last vertex")
    info.add_argument("--json", action="store_true", help="print one JSON object")
    follow = command("follow", following.follow, "keep counts right in PostgreSQL or SQLite")
    status = command("status", following.status, "tell whether a follower runs and keeps up")
    unfollow = command("unfollow", following.unfollow, "remove all that follow has made")
    for add in (follow.add_argument, status.add_argument, unfollow.add_argument):
        add("conninfo", metavar="CONNINFO", help="sqlite:///PATH, or what PostgreSQL's libpq takes")
    for add in (status.add_argument, unfollow.add_argument):
        add("--into", required=True, metavar="C", help="the table of counts")
    status.add_argument("--json", action="store_true", help="print one JSON object")
    unfollow.add_argument("--print-sql", action="store_true", help="only print the statements")
    _add_follow(follow)
    return root


def _add_follow(sub: ArgumentParser) -> None:
    add = sub.add_argument
    sub.set_defaults(refuse=sub.error)
    add("--config", metavar="FILE", help="a TOML file with SELECTs, in place of the flags below")
    add("--into", metavar="C", help="the table of counts")
    add("--table", action=_Once, metavar="T", help="the table of edges")
    add("--columns", type=_names, metavar="SOURCE,TARGET[,...]", help="its ends")
    add("--mode", choices=["out", "in"], help="in: count what reaches each vertex")
    _add_where(sub)
    add("--vertex-table", metavar="V", help="a table whose primary key names the vertices")
    for flag, taken in (("--sum", "total"), ("--min", "least"), ("--max", "greatest")):
        described = f"keep the {taken} of this column of V, or else of T; repeatable"
        add(flag, action="append", metavar="COLUMN", help=described)
    add("--exclude-self", action="store_true", help="leave each vertex itself out")
    add("--reread", type=float, metavar="SECONDS", help="read all again this often; 0 is never")
    add("--once", action="store_true", help="bring the counts up to date, and stop")
    add("--print-sql", action="store_true", help="print the set-up statements, and change nothing")


def _add_where(group: Any) -> None:
    group.add_argument(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only such edges, or with != the others; repeatable",
    )


def _add_listing(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--weights", metavar="FILE", help="a file of vertices and weights; adds the field total")
    add(
        "--sum",
        action="append",
        dest="sums",
        metavar="COLUMN",
        help="total this column of the weights file, or else of the edge table; repeatable",
    )
    add("--repeats", choices=["once", "add"], help="what several weights of one vertex mean")
    add("--quantity", type=column_of, metavar="COLUMN", help="of each edge; count adds roll-ups")
    _add_index_options(sub)
    add("--top", type=_size, metavar="K", help="only the K largest, largest first")
    add("--by", metavar="FIELD", help="rank by this field (the first total)")
    add("-o", "--output", type=_destination, metavar="FILE", help="instead of standard output")
    group = sub.add_argument_group("layout of the weights file, if it does not show")
    _add_layout(group, "weights-", "VERTEX,WEIGHT")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")


def _add_stream(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("edges", metavar="EDGES", nargs="?", default="-", help="rows or events (standard input)")
    _add_index_options(sub)
    add("--changes", action="store_true", help="add the new count of every vertex that changed")
    add("--watch", type=_size, metavar="N", help="add the vertices whose counts have crossed N")
    add("--state", metavar="FILE", help="keep the graph in this file, and go on from it")
    add("--resume", action="store_true", help="skip the input that the state file has applied")
    add("--shared", action="store_true", help="let other processes have the state file open too")
    add("--no-sync", action="store_true", help="faster, but a power cut may undo the last updates")
    add("--cache-limit", type=_size, metavar="MB", help="memory for speed on dense graphs (256)")
    add("--ignore-missing", action="store_true", help="let a removal of what is absent pass")


def _add_index_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--default-weight", type=_weight, metavar="W", help="the weight of a vertex that has none")
    add("--mode", choices=["out", "in"], help="in: count what reaches each vertex")
    add("--acyclic", action="store_true", default=None, help="fail on a cycle")


def _add_edge_file(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("layout of the edge file, if it does not show")
    add = group.add_argument
    add("--adjacency", action="store_true", help="each line is a vertex, then its targets")
    _add_layout(group, "", "SOURCE,TARGET[,...]")
    add("--skip", type=_size, metavar="N", help="ignore the first N lines")
    add("--comment", metavar="CHARS", help="characters that begin a comment line; '' for none")
    _add_where(group)
    add("--log", metavar="COLUMN", help="this column says whether a row adds or removes (op)")
    add("--no-log", action="store_false", default=None, dest="log", help="no column does")
    add("--missing", action="append", metavar="VALUE", help="a label that means none; repeatable")
    add("--list-separator", metavar="SEP", help="what parts several targets in one cell")
    add("--path", type=_levels, metavar="COLUMN[,...]", help="paths, or levels from the top down")
    add("--path-separator", metavar="SEP", help="what parts the levels of a path (/)")
    add("--ignore-case", action="store_true", help="labels that differ in letter case are one")
    add("--exact-labels", action="store_true", help="take 2.0, NA and the like as they are written")


def _add_layout(group: Any, prefix: str, columns: str) -> None:
    add = group.add_argument
    header = f"{prefix}header".replace("-", "_")
    add(f"--{prefix}header", action="store_true", default=None, help="the first row is names")
    add(f"--no-{prefix}header", action="store_false", default=None, dest=header, help="it is data")
    add(f"--{prefix}columns", type=_columns, metavar=columns, help="by name, or by number from 1")
    add(f"--{prefix}separator", metavar="SEP", help="a character, tab or whitespace")
    add(f"--{prefix}sheet", type=column_of, metavar="NAME", help="of a workbook")
    add(f"--{prefix}encoding", metavar="NAME", help="such as utf-8, cp1251 or shift_jis")


def _destination(text: str) -> str | None:
    return None if text == "-" else text


def _size(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected a whole number from 0, not {text!r}")
    return int(text)


def _weight(text: str) -> Any:
    try:
        return readings(text, ".")["."]
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def _columns(text: str) -> tuple[str | int, ...]:
    return tuple(map(column_of, _names(text)))


def _levels(text: str) -> tuple[str | int, ...]:
    return tuple(map(column_of, _cells(text)))


def _names(text: str) -> list[str]:
    if len(names := _cells(text)) < 2:
        raise ArgumentTypeError(f"expected columns with commas between, not {text!r}")
    return names


def _cells(text: str) -> list[str]:
    return [name.strip() for name in next(csv.reader([" ".join(text.splitlines())]), [])]
