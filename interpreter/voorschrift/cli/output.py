"""Where a result goes, and in which format."""

import os
from collections.abc import Iterable
from pathlib import Path

import typer

from voorschrift.reports.layout import unstyled
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.spelling import listing

_FORMAT_BY_ENDING = {".txt": "text", ".htm": "html"}


def chosen_format(asked: str | None, output: Path | None, offered: Iterable[str]) -> str:
    ending = output.suffix.lower() if output else ""
    name = asked.lower() if asked else _FORMAT_BY_ENDING.get(ending, ending[1:] or "text")
    if name not in offered:
        raise VoorschriftError(
            f"this command has no format `{name}`; it writes {listing(list(offered), 'or')}"
        )
    return name


def deliver(content: str | bytes, output: Path | None, inputs: Iterable[Path | None] = ()) -> None:
    if output is None:
        typer.echo(content, nl=isinstance(content, str), color=False if "NO_COLOR" in os.environ else None)
        return
    if output.exists() and any(path and path.exists() and output.samefile(path) for path in inputs):
        raise VoorschriftError(f"{output}: is one of the inputs; write the result to another file")
    write_whole(output, content if isinstance(content, bytes) else (unstyled(content) + "\n").encode())


def write_whole(path: Path, content: bytes) -> None:
    """The file gets all of `content`, or stays as it was."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise VoorschriftError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()
