"""Where a result goes, and in which format."""

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

import typer

from voorschrift.reports.text.layout import one_line, unstyled
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.text.textfile import files_read, replace_file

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
    if name in ("docx", "pdf") and output is None and sys.stdout.isatty():
        raise VoorschriftError(f"a .{name} cannot be shown here; name a file with --output")
    if output and not output.parent.is_dir():
        raise VoorschriftError(f"{output}: cannot be written: there is no folder {output.parent}")
    return name


def deliver(content: str | bytes | Iterable[bytes], output: Path | None) -> None:
    """No file that was read is written over."""
    if output is None and isinstance(content, str):
        show(content)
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
    is_raw = hasattr(sys.stdout, "buffer") and not sys.stdout.isatty()
    with _until_closed(sys.stdout):
        for chunk in chunks:
            text = chunk if is_raw else chunk.decode(errors="replace").replace("\r\n", "\n")
            typer.echo(
                text if isinstance(text, bytes) or not sys.stdout.isatty() else _harmless(text), nl=False
            )


def show(text: str, *, err: bool = False) -> None:
    """All that the commands print goes through here."""
    with _until_closed(sys.stderr if err else sys.stdout):
        typer.echo(_harmless(text), err=err, color=False if "NO_COLOR" in os.environ else None)


def _harmless(text: str) -> str:
    return "\n".join("\t".join(map(one_line, line.split("\t"))) for line in text.split("\n"))


@contextmanager
def _until_closed(stream: TextIO) -> Iterator[None]:
    """A reader that has seen enough, as `head`, does not change the exit status."""
    try:
        yield
    except OSError as error:
        # What is still in the buffer would fail again when Python ends, with another status.
        with suppress(OSError, ValueError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        # Windows gives EINVAL for a closed pipe.
        if error.errno not in (errno.EPIPE, errno.EINVAL) and stream is not sys.stderr:
            raise VoorschriftError(f"the output cannot be written: {error.strerror}") from None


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
            replace_file(Path(os.path.realpath(path)), _chunks(content))
    except OSError as error:
        hint = "; is it open in Excel or Word, or read-only?" if isinstance(error, PermissionError) else ""
        raise VoorschriftError(f"{path}: cannot be written: {error.strerror}{hint}") from None
