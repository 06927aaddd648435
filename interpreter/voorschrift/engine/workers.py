"""This process and some others, which work through rows together."""

import os
import pickle
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from multiprocessing import active_children, get_context
from threading import Event, Lock
from typing import Any, TypeVar

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError

Order = TypeVar("Order")

# A worker takes about this long to start, so shorter work is better done without.
PATIENCE = 3.0
_SHARES_EACH = 4
_GROWTH = 8
_TASKS: list[Any] = []  # in a worker, the one that it serves


class Crew:
    """With `jobs` 0 there is a process for each core, and the others start only if the work takes long."""

    def __init__(self, jobs: int) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.size, self.patience = min(jobs or cores, limits.JOBS), 0 if jobs else PATIENCE
        self._pool: ProcessPoolExecutor | None = None
        self._lock, self._over = Lock(), Event()

    @contextmanager
    def at_work(self, task: Any) -> Iterator[None]:
        """Each call of a function gets `task`, which a worker is sent once."""
        self._task, self._started, others = task, time.monotonic(), set(active_children())
        self._foremen = ThreadPoolExecutor(self.size - 1)
        try:
            yield
        except BrokenExecutor:
            hint = 'in a script, put the call under `if __name__ == "__main__":`'
            raise VoorschriftError(f"a worker process stopped, perhaps for lack of memory; {hint}") from None
        finally:
            with self._lock:
                self._over.set()
            # Whether they are idle, still starting or past their use, none has anything left to give.
            for worker in set(active_children()) - others:
                worker.terminate()
            if self._pool:
                self._pool.shutdown(cancel_futures=True)
            self._foremen.shutdown()

    def divide(
        self,
        work: Callable[[Any, Order], bytes],
        count: int,
        take: Callable[[Array], Order],
        tell: Callable[[int, int], None] | None,
    ) -> tuple[list[Order], list[bytes]]:
        """Consecutive shares of the rows, and what `work` gives for each."""
        orders: list[Order] = []
        answers: dict[int, bytes] = {}
        taken = done = 0
        even = -(-count // (self.size * _SHARES_EACH))

        def claim() -> tuple[int, int] | None:
            nonlocal taken
            with self._lock:
                if taken == count or self._over.is_set():
                    return None
                # Alone, growing shares keep short work in few calls, and leave most of long work to others.
                size = min(even if self._is_late else _GROWTH ** len(orders), count - taken)
                orders.append(take(np.arange(taken, taken + size)))
                taken += size
                return len(orders) - 1, size

        def work_through(do: Callable[[Order], bytes]) -> None:
            nonlocal done
            while share := claim():
                answers[share[0]] = do(orders[share[0]])
                with self._lock:
                    done += share[1]
                    if tell:
                        tell(done, count)

        def lead_a_worker() -> None:
            if not self._over.wait(self.patience) and taken < count:
                work_through(lambda order: self._submit(work, order).result())

        if tell:
            tell(0, count)
        foremen = [self._foremen.submit(lead_a_worker) for _ in range(min(self.size, count) - 1)]
        work_through(lambda order: work(self._task, order))
        while len(answers) < len(orders):
            for each in wait(foremen, timeout=0.02).done:
                each.result()
        return orders, [answers[at] for at in range(len(orders))]

    def each(self, work: Callable[[Any, Order], bytes], orders: list[Order]) -> list[bytes]:
        theirs = {at: self._submit(work, x) for at, x in enumerate(orders) if self._pool and at % self.size}
        ours = {at: work(self._task, x) for at, x in enumerate(orders) if at not in theirs}
        return [ours[at] if at in ours else theirs[at].result() for at in range(len(orders))]

    @property
    def _is_late(self) -> bool:
        return time.monotonic() - self._started >= self.patience

    def _submit(self, work: Callable[[Any, Order], bytes], order: Order) -> Future[bytes]:
        with self._lock:
            if self._over.is_set():
                raise BrokenExecutor
            if not self._pool:
                # Spawning is what Windows does, and is safe beside the threads of polars.
                packed = pickle.dumps(self._task)
                self._pool = ProcessPoolExecutor(self.size - 1, get_context("spawn"), _serve, (packed,))
            return self._pool.submit(_do, work, order)


def _serve(packed: bytes) -> None:
    # Ctrl-C is for the main process, which then stops the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _TASKS.append(pickle.loads(packed))


def _do(work: Callable[[Any, Order], bytes], order: Order) -> bytes:
    return work(_TASKS[0], order)
