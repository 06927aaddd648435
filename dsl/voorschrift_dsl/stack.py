"""Room on Python's stack for the deepest rule that `limits` admits, for as long as a call lasts."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from functools import partial, wraps
from typing import ParamSpec, TypeVar

from voorschrift_dsl import limits

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_FRAMES = 10 * limits.RULE_DEPTH
# Python 3.12 has a second bound, on calls through C, which cannot be raised. Each thread has its own count.
_LEVELS_PER_THREAD = 120


class _Depth(threading.local):
    levels = 0


_depth = _Depth()
_lock = threading.Lock()
_limits_found: list[int] = []  # one for each thread that is inside; the first is the host's


def deep(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """For a function that follows the nesting of a rule, or that starts one that does."""

    @wraps(function)
    def with_room(*arguments: Arguments.args, **options: Arguments.kwargs) -> Answer:
        levels = _depth.levels
        if levels >= _LEVELS_PER_THREAD:
            return _on_a_new_thread(partial(with_room, *arguments, **options))
        _depth.levels = levels + 1
        try:
            if levels:
                return function(*arguments, **options)
            with room():
                return function(*arguments, **options)
        finally:
            _depth.levels = levels

    return with_room


@contextmanager
def room() -> Iterator[None]:
    """The limit holds for the whole process, so the last to leave puts it back."""
    with _lock:
        _limits_found.append(found := sys.getrecursionlimit())
        sys.setrecursionlimit(max(found, _FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits_found.pop())


def _on_a_new_thread(call: Callable[[], Answer]) -> Answer:
    answers: list[Answer] = []
    failures: list[BaseException] = []

    def run() -> None:
        try:
            answers.append(call())
        except BaseException as failure:
            failures.append(failure)

    thread = threading.Thread(target=copy_context().run, args=[run], daemon=True)
    thread.start()
    thread.join()
    if failures:
        raise failures[0]
    return answers[0]
