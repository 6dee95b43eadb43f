"""Messages and progress bars, on standard error."""

import csv
import io
import shlex
import sys
from time import monotonic
from typing import Any

from ..readers.source import Listener
from ..views.tables import printable

_LONG_SECONDS = 120
_TELLING_SECONDS = 3


class Console(Listener):
    def __init__(self) -> None:
        self.shows_progress = sys.stderr is not None and sys.stderr.isatty()
        self._bar: Any = None
        self._title = ""
        self.offers_an_estimate = False
        self._last_look: tuple[float, int] | None = None

    def say(self, message: str) -> None:
        self.end_bar()
        print(f"incremental-reach: {printable(message)}", file=sys.stderr)

    def notice(self, message: str) -> None:
        self.say(f"note: {message}")

    def tell(self, message: str) -> None:
        self.notice(message)

    def spelled(self, options: dict[str, Any]) -> str:
        flags = []
        for name, value in options.items():
            flag = name.replace("_", "-")
            if isinstance(value, bool):
                flags.append(f"--{flag}" if value else f"--no-{flag}")
                continue
            for item in value if isinstance(value, list) else [value]:  # a list repeats the flag
                text = _joined(item) if isinstance(item, tuple) else str(item)
                flags.append(f"--{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}")
        return " ".join(flags)

    def progress(self, name: str, done: int, total: int | None) -> None:
        self._show(f"reading {printable(name)}", done, total, unit="B", unit_scale=True)

    def loading(self, rows: int) -> None:
        self._show("loading", rows, None, unit=" rows", unit_scale=True, delay=1)

    def counting(self, done: int, total: int) -> None:
        if self.offers_an_estimate:
            self._look_ahead(done, total)
        self._show("counting", done, total, bar_format="{l_bar}{bar}| {elapsed}")

    def end_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def _look_ahead(self, done: int, total: int) -> None:
        """Judge by the latest pace, since the early phases are quick however dense the graph."""
        now = monotonic()
        then, before = self._last_look = self._last_look or (now, done)
        if now - then >= _TELLING_SECONDS:
            self._last_look = now, done
            left = (now - then) * (total - done) / (done - before)
            if left > _LONG_SECONDS:
                self.offers_an_estimate = False
                self.notice(
                    f"the exact count may take {left / 60:.0f} more minutes; "
                    "--estimate 0.05 gives estimates within about 5% far sooner"
                )

    def _show(self, title: str, done: int, total: int | None, **style: Any) -> None:
        if not self.shows_progress:
            return
        if self._bar is None or self._title != title:
            from tqdm import tqdm

            self.end_bar()
            self._title = title  # a bar that TQDM_DISABLE has turned off does not keep it
            self._bar = tqdm(desc=title, total=total, leave=False, **style)
        self._bar.update(done - self._bar.n)


def _joined(columns: tuple[Any, ...]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="").writerow(columns)
    return out.getvalue()
