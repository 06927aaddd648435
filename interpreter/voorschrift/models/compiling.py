"""Compiles a kernel once, and keeps it on disk."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# A kernel allocates nothing. Without reference counts and wrappers it compiles and runs much faster.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """A part of the kernel, which only other parts can call."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: F, notice: str) -> F:
    """What Python calls. `notice` is printed if it has to be compiled."""
    try:
        kernel = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder to write in
        kernel = numba.njit(nogil=True, **_OPTIONS)(function)

    def call(*arguments: Any) -> Any:
        if getattr(kernel, "signatures", True):
            return kernel(*arguments)
        with event.install_listener("numba:compile", _CompileListener(notice)):
            return kernel(*arguments)

    return cast(F, call)


class _CompileListener(event.Listener):  # type: ignore[misc]
    def __init__(self, notice: str) -> None:
        self.notice, self.has_spoken = notice, False

    def on_start(self, _: Any) -> None:
        if not self.has_spoken and sys.stderr:
            print(self.notice, file=sys.stderr)
        self.has_spoken = True

    def on_end(self, _: Any) -> None:
        pass
