"""Compiles the kernel once, and keeps it on disk."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# The kernel allocates nothing. Without reference counts and wrappers it compiles and runs much faster.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """A part of the kernel, which only other parts can call."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def source_digest(*beside: str) -> str:
    """numba sees only a change in the file of the entry, and in what the entry closes over."""
    files = [file for module in (__file__, *beside) for file in sorted(Path(module).parent.glob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def entry(function: F) -> F:
    try:
        kernel = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder to write in
        kernel = numba.njit(nogil=True, **_OPTIONS)(function)

    def call(*arguments: Any) -> Any:
        if getattr(kernel, "signatures", True):
            return kernel(*arguments)
        with event.install_listener("numba:compile", _Announcer()):
            return kernel(*arguments)

    return cast(F, call)


class _Announcer(event.Listener):  # type: ignore[misc]
    has_spoken = False

    def on_start(self, _: Any) -> None:
        if not self.has_spoken and sys.stderr:
            print("Compiling the wall model. This happens once, and takes up to a minute.", file=sys.stderr)
        self.has_spoken = True

    def on_end(self, _: Any) -> None:
        pass
