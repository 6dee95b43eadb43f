"""The commands `follow`, `status` and `unfollow`."""

import codecs
import gc
import inspect
import json
import logging
import signal
import sys
import time
import tomllib
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..backends import database_of
from ..errors import InputError, shown
from ..follower import Follower
from ..following import LOG
from ..views.tables import printable
from .console import Console


def follow(arguments: Namespace, console: Console) -> None:
    follower = Follower(arguments.conninfo, **_keywords(arguments))
    gc.freeze()  # so that the collections during a load pass over all that was imported
    with follower, _notes_on(console):
        if arguments.print_sql:
            sys.stdout.write(follower.set_up_script())
        elif arguments.once:
            follower.sync()
        else:
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
            follower.run(arguments.reread)


def unfollow(arguments: Namespace, console: Console) -> None:
    database = database_of(arguments.conninfo, arguments.into)
    if arguments.print_sql:
        sys.stdout.write(database.removal_script())
        return
    with _notes_on(console):
        database.remove(_pause)


def status(arguments: Namespace, console: Console) -> None:
    found = database_of(arguments.conninfo, arguments.into).patient_status()
    if arguments.json:
        print(json.dumps(found._asdict()))
    else:
        print("a follower is running" if found.running else "no follower is running")
        age = "" if found.oldest is None else f", the oldest for {found.oldest:,.1f} seconds"
        print(f"changes that wait: {found.pending:,}{age}")
        if found.error is not None:
            print(f"held up: {printable(found.error)}")
    if found.error is not None or not found.running:
        sys.exit(1)


def _pause(seconds: float) -> bool:
    time.sleep(seconds)
    return True


def _keywords(arguments: Namespace) -> dict[str, Any]:
    """Return `Follower`'s keywords, from the flags or from the file."""
    known = [name for name in inspect.signature(Follower).parameters if name != "conninfo"]
    flags = {name: value for name in known if (value := vars(arguments).get(name))}
    if arguments.config is None:
        if missing := [f"--{name}" for name in ("table", "columns", "into") if name not in flags]:
            arguments.refuse(f"without --config, these are required: {', '.join(missing)}")
        return flags
    if flags:
        arguments.refuse(f"with --config, {next(iter(flags))} belongs in the file, and is no flag")
    keywords = _read_toml(arguments.config)
    for name in keywords:
        if name not in known:
            raise InputError(
                f"{arguments.config} has the unknown key {shown(name)}: it takes {', '.join(known)}"
            )
    if "into" not in keywords:
        raise InputError(f'{arguments.config} must name the table of counts, as into = "NAME"')
    return keywords


def _read_toml(path: str) -> dict[str, Any]:
    data = Path(path).read_bytes()
    is_utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return dict(tomllib.loads(data.decode("utf-16" if is_utf_16 else "utf-8-sig")))
    except UnicodeError:
        raise InputError(f"{path} must be saved as UTF-8") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None


@contextmanager
def _notes_on(console: Console) -> Iterator[None]:
    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if hasattr(record, "rows_read"):
                console.loading(record.rows_read)
            elif record.levelno == logging.INFO:
                console.say(record.getMessage())
            else:
                console.notice(record.getMessage())

    notes, level = Notes(), LOG.level
    LOG.addHandler(notes)
    LOG.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        LOG.removeHandler(notes)
        LOG.setLevel(level)
        console.end_bar()
