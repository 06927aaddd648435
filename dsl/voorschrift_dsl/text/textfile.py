"""The one way in for every file that a user gives, and the way to write one whole."""

import codecs
import os
import re
import shutil
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase

MEGABYTE = 1_000_000
TEXT_BYTES = 50 * MEGABYTE

# UTF-32 comes first: its little-endian mark starts as that of UTF-16 does.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
# Latin letters and punctuation in UTF-8. As Windows-1252 they would be pairs that nobody types.
_UTF_8_SIGN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]")
_DOS_END_OF_FILE = "\x1a"

_files_read: set[Path] = set()
_confined_to: list[Path] = []


def confine_reading(folders: Iterable[Path]) -> None:
    """For the rest of this process, every file that is not under one of `folders` is refused."""
    _confined_to[:] = [folder.resolve() for folder in folders]


def admitted(path: Path) -> Path:
    """For a path that a file names, before anything is asked about it."""
    if _confined_to:
        require_within(path, _confined_to)
    return path


def require_within(path: Path, folders: list[Path]) -> None:
    """`folders` are resolved. A link counts as what it leads to."""
    # On Windows, to resolve a path on another computer is to sign in there.
    is_near = path.absolute().anchor.lower() in {folder.anchor.lower() for folder in folders}
    if not is_near or not any(map(Path(os.path.realpath(path)).is_relative_to, folders)):
        raise VoorschriftError(Phrase("{0}: lies outside the folder of the workbench", path))


def read_text(path: Path, limit: int = TEXT_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def read_bytes(path: Path, limit: int = TEXT_BYTES) -> bytes:
    try:
        status = admitted(path).stat()
        if not stat.S_ISREG(status.st_mode):
            # A pipe may never answer, and a device may never end.
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise VoorschriftError(f"{path}: is {kind}, not a file")
        _files_read.add(path.absolute())
        if status.st_size > limit:
            raise VoorschriftError(
                f"{path}: is larger than {limit // MEGABYTE:,} MB, the limit for this kind of file"
            )
        with path.open("rb") as file:
            data = file.read(status.st_size + 1)
    except FileNotFoundError:
        raise VoorschriftError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise VoorschriftError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > status.st_size:
        raise VoorschriftError(f"{path}: grows while it is being read")
    return data


def replace_file(path: Path, chunks: Iterable[bytes]) -> None:
    """The file gets all of `chunks`, or stays as it was."""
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


def files_read() -> frozenset[Path]:
    """What has come in, so that no output is written over it."""
    return frozenset(_files_read)


def forget_files_read() -> None:
    _files_read.clear()


def decode(data: bytes, name: str) -> str:
    """The text in `data`, with every line ending as a line feed."""
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "UTF-8")
    except UnicodeDecodeError as error:
        if marked or (_UTF_8_SIGN.search(data) and b"\0" not in data):
            line = (
                unify_line_endings(data[: error.start].decode(marked or "UTF-8", "replace")).count("\n") + 1
            )
            raise VoorschriftError(
                f"{name}, line {line}: the file is in {marked or 'UTF-8'}, but this line is not; "
                "type it again, and save the file as UTF-8"
            ) from None
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise VoorschriftError(
            f"{name}: not a text file in UTF-8, UTF-16 or Windows-1252: line {line} holds a NUL byte"
        )
    return unify_line_endings(text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE))


def as_utf_8(data: bytes, name: str) -> bytes:
    """As `decode`, for a reader of bytes. Most large files need no decoding."""
    plain = data.removeprefix(codecs.BOM_UTF8)
    if not plain.isascii() or b"\0" in plain or plain.endswith(_DOS_END_OF_FILE.encode()):
        return decode(data, name).encode()
    return plain.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in plain else plain


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in nearly every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "UTF-16-LE"), (even, odd, "UTF-16-BE")):
        if zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def unify_line_endings(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
