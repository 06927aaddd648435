"""A progress bar with the time left, on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Thread

from voorschrift.engine.frame import Progress

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.2


@dataclass
class Pace:
    """How far the present piece of work has come, and since when."""

    what: str = ""
    share: float = 0.0
    since: float = 0.0
    end: float | None = None
    _first: float = 0.0  # the share at `since`

    def hear(self, what: str, done: int, total: int, now: float) -> None:
        share = done / max(total, 1)
        if what != self.what or share == 0:
            self.what, self.since, self.share, self.end = what, now, share, None
            self._first = share
        elif share > self._first:
            self.share, self.end = share, now + (now - self.since) * (1 - share) / (share - self._first)
        else:
            self.since, self.share, self._first = now, share, share

    def left(self, now: float) -> str:
        if self.end is None or self.end < now:
            return ""
        seconds = max(round(self.end - now), 1)
        return f"about {seconds} s left" if seconds < 100 else f"about {round(seconds / 60)} min left"


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    pace, over = Pace(), Event()
    painter = Thread(target=_paint, args=(pace, over), daemon=True)
    painter.start()
    try:
        yield lambda what, done, total: pace.hear(what, done, total, time.monotonic())
    finally:
        over.set()
        painter.join()


def _paint(pace: Pace, over: Event) -> None:
    """In a thread of its own, since one step of the work may take many seconds."""
    started = time.monotonic()
    while not (over.wait(_QUIET_SECONDS) or pace.what):
        pass
    if over.is_set():
        return
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[times]}")
    with Bar(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1, times="")
        while not over.is_set():
            now = time.monotonic()
            times = ", ".join(filter(None, [f"{now - started:.0f} s", pace.left(now)]))
            bar.update(task, description=pace.what, completed=pace.share, times=times)
            over.wait(_REFRESH_SECONDS)
