"""The folder that the workbench was given. All that it writes goes through here."""

import os
import re
from collections.abc import Container, Iterator
from contextlib import contextmanager
from itertools import count, islice
from pathlib import Path

from voorschrift.library import is_hidden
from voorschrift.readers import limits
from voorschrift_dsl.limits import RULESET_BYTES
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.textfile import MEGABYTE, TEXT_BYTES, read_bytes, replace_file, require_within

_BYTES = {
    **dict.fromkeys([".csv", ".tsv", ".tab", ".txt", ".jrk"], limits.TABLE_BYTES),
    **dict.fromkeys([".xlsx", ".xlsm", ".xls"], limits.WORKBOOK_BYTES),
    **dict.fromkeys([".toml", ".yaml", ".yml"], limits.DOCUMENT_BYTES),
    ".json": limits.JSON_BYTES,
    ".vrs": RULESET_BYTES,
}
# What Windows refuses or reads as a device, and what would be hidden.
_NO_NAME = re.compile(
    r'[\\/:*?"<>|\x00-\x1f]|^\.|[. ]$|^$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)
_MOST_FOLDERS = 2_000  # a home folder holds too many to list


def require_size(name: str, size: int) -> None:
    if size > (limit := _BYTES.get(Path(name).suffix.lower(), TEXT_BYTES)):
        raise VoorschriftError(
            Phrase("{0}: is larger than {1} MB, the limit for this kind of file", name, limit // MEGABYTE)
        )


def require_name(name: str) -> None:
    if _NO_NAME.search(name):
        raise VoorschriftError(Phrase("`{0}` cannot be the name of a file here", name))


class WorkFolder:
    """Paths are relative to it."""

    def __init__(self, path: Path) -> None:
        if not path.is_dir():
            raise VoorschriftError(f"{path}: no such folder")
        self.root = path.resolve()

    def files(self, endings: Container[str]) -> list[Path]:
        found: list[Path] = []
        for home, folders, names in islice(os.walk(self.root), _MOST_FOLDERS):
            folders[:] = [x for x in sorted(folders) if self._is_listed(Path(home, x))]
            paths = (Path(home, x) for x in sorted(names) if Path(x).suffix.lower() in endings)
            found += [path.relative_to(self.root) for path in paths if self._is_listed(path)]
        return found

    def _is_listed(self, path: Path) -> bool:
        return not is_hidden(Path(path.name)) and Path(os.path.realpath(path)).is_relative_to(self.root)

    def add(self, into: Path, name: str, content: bytes | bytearray) -> str:
        """Gives the name that it got: another one, if a different file has this one."""
        require_name(name)
        stem, ending = os.path.splitext(name)  # noqa: PTH122
        names = (name if n == 1 else f"{stem} ({n}){ending}" for n in count(1))
        while True:
            with self._writing(into / (own := next(names))) as path:
                if not os.path.lexists(path):
                    _create(path, content)
                    return own
                if _holds(path, content):
                    return own

    def save(self, name: Path, content: bytes, opened_as: bytes | None) -> None:
        """`opened_as` is what the file held when it was opened, or None if it is to be a new one."""
        require_name(name.name)
        with self._writing(name) as path:
            if not os.path.lexists(path):
                _create(path, content)
            elif opened_as is not None and _holds(path, opened_as):
                replace_file(path.resolve(), [content])
            elif opened_as is not None:
                raise VoorschriftError(
                    Phrase("{0}: has changed since it was opened; save under another name", name)
                )
            elif not _holds(path, content):
                raise VoorschriftError(Phrase("{0}: exists already; save under another name", name))

    @contextmanager
    def _writing(self, name: Path) -> Iterator[Path]:
        try:
            require_within(self.root / name, [self.root])
            yield self.root / name
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise VoorschriftError(Phrase("{0}: cannot be written: {1}", name, cause)) from None


def _holds(path: Path, content: bytes | bytearray) -> bool:
    size = len(content)
    return path.is_file() and path.stat().st_size == size and read_bytes(path, size) == content


def _create(path: Path, content: bytes | bytearray) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()
        raise
