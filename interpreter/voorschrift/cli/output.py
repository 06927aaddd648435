"""Where a result goes, and in which format."""

import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import typer

from voorschrift.reports.layout import unstyled
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import files_read

_FORMAT_BY_ENDING = {".txt": "text", ".htm": "html"}


def chosen_format(asked: str | None, output: Path | None, offered: Iterable[str]) -> str:
    ending = output.suffix.lower() if output else ""
    name = asked.lower() if asked else _FORMAT_BY_ENDING.get(ending, ending[1:] or "text")
    if name not in offered:
        raise VoorschriftError(
            f"this command has no format `{name}`; it writes {listing(list(offered), 'or')}"
        )
    if name == "xlsx" and output is None and sys.stdout.isatty():
        raise VoorschriftError("a workbook cannot be shown here; name a file with --output")
    if output and not output.parent.is_dir():
        raise VoorschriftError(f"{output}: cannot be written: there is no folder {output.parent}")
    return name


def deliver(content: str | bytes | Iterable[bytes], output: Path | None) -> None:
    """No file that was read is written over."""
    if output is None and isinstance(content, str):
        typer.echo(content, color=False if "NO_COLOR" in os.environ else None)
    elif output is None:
        _to_standard_output(_chunks(content))
    elif any(_is_same_file(output, path) for path in files_read()):
        raise VoorschriftError(f"{output}: is one of the inputs; write the result to another file")
    else:
        write_whole(output, _chunks(content))


def _chunks(content: str | bytes | Iterable[bytes]) -> Iterable[bytes]:
    if isinstance(content, str):
        return [(unstyled(content) + "\n").encode(errors="replace")]
    return [content] if isinstance(content, bytes) else content


def _to_standard_output(chunks: Iterable[bytes]) -> None:
    for chunk in chunks:
        typer.echo(chunk if hasattr(sys.stdout, "buffer") else chunk.decode(errors="replace"), nl=False)


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def write_whole(path: Path, content: bytes | Iterable[bytes]) -> None:
    """The file gets all of `content`, or stays as it was."""
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/null, must not make way for a file.
            with path.open("wb") as device:
                device.writelines(_chunks(content))
        else:
            _replace(Path(os.path.realpath(path)), _chunks(content))
    except OSError as error:
        hint = "; is it open in Excel, or read-only?" if isinstance(error, PermissionError) else ""
        raise VoorschriftError(f"{path}: cannot be written: {error.strerror}{hint}") from None


def _replace(path: Path, chunks: Iterable[bytes]) -> None:
    draft = path.with_name(f".{path.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
        with suppress(OSError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
