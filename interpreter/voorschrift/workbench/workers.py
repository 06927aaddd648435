"""Processes that run the jobs, so that long work leaves the page free and can always be stopped."""

import asyncio
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any, TypeAlias

from voorschrift.library import built_in_folder
from voorschrift_dsl.models import model_folders
from voorschrift_dsl.stack import room
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.textfile import confine_reading, files_read, forget_files_read

Job: TypeAlias = Callable[["Errand"], Iterator[Any]]
Stamps: TypeAlias = dict[Path, tuple[int, int, int] | None]

_AT_FIRST = 2  # one answers a key while the other still draws
_MOST = 4
_PATIENCE = 3.0  # seconds that a job waits before one more is started
_GRACE = 4.0  # seconds that a stopped job gets to end by itself, which keeps what its worker has loaded
_BETWEEN_REPORTS = 0.2


@dataclass(frozen=True)
class Headway:
    what: str
    share: float | None


@dataclass(frozen=True)
class Sourced:
    """What a job yields, with the files that it rests on."""

    answer: Any
    stamps: Stamps


@dataclass(frozen=True)
class _Ended:
    fault: str | None = None


class _Stopped(BaseException):
    """No Exception, or a model would report it as its own fault."""


def stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def have_changed(stamps: Stamps) -> bool:
    return any(stamp(path) != then for path, then in stamps.items())


class Errand:
    """One run of a job, as the job sees it."""

    def __init__(self, number: int, answers: Any, stops: Any) -> None:
        self._number, self._answers, self._stops = number, answers, stops
        self._started, self._reported = time.time_ns(), time.monotonic()
        self._stamps: Stamps = {}

    def progress(self, what: str, done: int, total: int) -> None:
        self.rest(0)
        if time.monotonic() - self._reported > _BETWEEN_REPORTS:
            self._reported = time.monotonic()
            self._answers.send(Headway(what, done / total if total else None))

    def rest(self, seconds: float) -> None:
        """Ends the job if it is stopped within this time."""
        while self._stops.poll(seconds):
            if self._stops.recv() == self._number:
                raise _Stopped

    def rely_on(self, stamps: Stamps) -> None:
        self._stamps |= stamps

    def stamps(self) -> Stamps:
        """A file that was written during the job may have been read before that, and counts as changed."""
        for path in files_read() - self._stamps.keys():
            found = stamp(path)
            self._stamps[path] = None if found and self._started < found[0] <= time.time_ns() else found
        return dict(self._stamps)


def _work(root: Path, jobs: Any, stops: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_the_server, daemon=True).start()
    os.chdir(root)
    confine_reading([root, built_in_folder(), *model_folders()])
    import_module("voorschrift.workbench.jobs.design")
    with suppress(EOFError, OSError):
        while True:
            number, job = jobs.recv()
            jobs.send(_Ended(_fault_of(job, Errand(number, jobs, stops), jobs.send)))


def _fault_of(job: Job, errand: Errand, send: Callable[[Sourced], None]) -> str | None:
    forget_files_read()
    try:
        with room():
            errand.rest(0)
            for answer in job(errand):
                send(Sourced(answer, errand.stamps()))
                errand.rest(0)
    except _Stopped:
        pass
    except VoorschriftError as error:
        send(Sourced(None, errand.stamps()))
        return str(error.args[0])
    except MemoryError:
        return "out of memory; split the designs over several runs"
    except Exception as error:
        if os.environ.get("VOORSCHRIFT_DEBUG"):
            raise
        return f"a fault in voorschrift itself: {error!r}; set VOORSCHRIFT_DEBUG=1 to see where"
    return None


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


class _Worker:
    def __init__(self, root: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self.jobs, its_jobs = context.Pipe()
        its_stops, self.stops = context.Pipe(duplex=False)
        self.process = context.Process(target=_work, args=(root, its_jobs, its_stops))
        self.process.start()
        its_jobs.close()
        its_stops.close()


class Workers:
    def __init__(self, root: Path) -> None:
        self._root, self._number = root, 0
        self._all: set[_Worker] = set()
        # The one that worked last has the ruleset loaded.
        self._idle: asyncio.LifoQueue[_Worker] = asyncio.LifoQueue()
        for _ in range(_AT_FIRST):
            self._add()

    def _add(self) -> None:
        self._all.add(worker := _Worker(self._root))
        self._idle.put_nowait(worker)

    def close(self) -> None:
        for worker in self._all:
            worker.process.kill()

    async def run(self, job: Job, tell: Callable[[Sourced | Headway], None]) -> None:
        """Once this is cancelled, nothing more is told."""
        worker = await self._take()
        self._number = number = self._number + 1
        messages: asyncio.Queue[Sourced | Headway | _Ended] = asyncio.Queue()
        loop, is_over = asyncio.get_running_loop(), asyncio.Event()

        def finish(ending: _Ended, is_lost: bool) -> None:
            is_over.set()
            messages.put_nowait(ending)
            if is_lost:
                self._all.remove(worker)
                self._add()
            else:
                self._idle.put_nowait(worker)

        def listen() -> None:
            with suppress(RuntimeError):  # the server has ended
                try:
                    worker.jobs.send((number, job))
                    while not isinstance(message := worker.jobs.recv(), _Ended):
                        loop.call_soon_threadsafe(messages.put_nowait, message)
                    loop.call_soon_threadsafe(finish, message, False)
                except (EOFError, OSError):
                    lost = _Ended("the calculation ended without an answer; it may be out of memory")
                    loop.call_soon_threadsafe(finish, lost, True)

        def force() -> None:
            if not is_over.is_set():
                worker.process.kill()

        Thread(target=listen, daemon=True).start()
        try:
            while not isinstance(message := await messages.get(), _Ended):
                tell(message)
        finally:
            if not is_over.is_set():
                with suppress(OSError):
                    worker.stops.send(number)
                loop.call_later(_GRACE, force)
        if message.fault:
            raise VoorschriftError(message.fault)

    async def _take(self) -> _Worker:
        def add_one() -> None:
            if len(self._all) < _MOST:
                self._add()

        later = asyncio.get_running_loop().call_later(_PATIENCE, add_one)
        try:
            return await self._idle.get()
        finally:
            later.cancel()
