"""Messages and progress bars, on standard error."""

import sys
from typing import Any

from ..readers import Listener
from .output import printable


class Console(Listener):
    def __init__(self) -> None:
        self.shows_progress = sys.stderr is not None and sys.stderr.isatty()
        self._bar: Any = None
        self._title = ""

    def say(self, message: str) -> None:
        self.end_bar()
        print(f"incremental-reach: {printable(message)}", file=sys.stderr)

    def notice(self, message: str) -> None:
        self.say(f"note: {message}")

    def confirm(self, message: str) -> None:
        self.notice(message)

    def progress(self, name: str, done: int, total: int | None) -> None:
        self._show(f"reading {printable(name)}", done, total, unit="B", unit_scale=True)

    def counting(self, done: int, total: int) -> None:
        self._show("counting", done, total, bar_format="{l_bar}{bar}| {elapsed}")

    def end_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _show(self, title: str, done: int, total: int | None, **style: Any) -> None:
        if not self.shows_progress:
            return
        if self._bar is None or self._title != title:
            from tqdm import tqdm

            self.end_bar()
            self._title = title  # a bar that TQDM_DISABLE has turned off does not keep it
            self._bar = tqdm(desc=title, total=total, leave=False, **style)
        self._bar.update(done - self._bar.n)
