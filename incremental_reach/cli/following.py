"""The commands `follow` and `unfollow`."""

import gc
import logging
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from ..follower import Follower
from ..postgres import LOG
from ..support.extras import optional
from .console import Console


def follow(arguments: Namespace, console: Console) -> None:
    follower = Follower(
        arguments.conninfo,
        table=arguments.table,
        columns=arguments.columns,
        into=arguments.into,
        mode=arguments.mode,
        where=arguments.where or (),
        vertex_table=arguments.vertex_table,
        sum=arguments.sums or (),
        exclude_self=arguments.exclude_self,
    )
    gc.freeze()  # so that the collections during a load pass over all that was imported
    with follower, _notes_on(console):
        if arguments.print_sql:
            sys.stdout.write(follower._set_up_script())
        elif arguments.once:
            follower.sync()
        else:
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
            follower.run()


def unfollow(arguments: Namespace, console: Console) -> None:
    optional("psycopg", "unfollow", "postgres")
    from ..postgres import session

    with _notes_on(console):
        session.unfollow(arguments.conninfo, arguments.into)


@contextmanager
def _notes_on(console: Console) -> Iterator[None]:
    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            console.notice(record.getMessage())

    notes = Notes()
    LOG.addHandler(notes)
    try:
        yield
    finally:
        LOG.removeHandler(notes)
