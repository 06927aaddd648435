"""A progress bar on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from voorschrift.engine.frame import Progress

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

_QUIET_SECONDS = 1.0


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    bars: list[Bar] = []
    with ExitStack() as stack:

        def report(what: str, done: int, total: int) -> None:
            if not bars and time.monotonic() - started > _QUIET_SECONDS:
                bars.append(stack.enter_context(_bar()))
            for bar in bars:
                bar.update(bar.task_ids[0], description=what, completed=done, total=total)

        yield report


def _bar() -> "Bar":
    from rich import progress
    from rich.console import Console

    class Elapsed(progress.ProgressColumn):
        """Goes on when one analysis is done and the next begins."""

        def render(self, task: progress.Task) -> str:
            return f"{(task.elapsed or 0) + _QUIET_SECONDS:.0f} s"

    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn(), Elapsed()
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("")
    return bar
