"""The rulesets as an editor has them: open files by their unsaved text, the others from disk."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from voorschrift.library import is_hidden, library
from voorschrift_dsl.loading.edits import EditedFile
from voorschrift_dsl.loading.loader import analyse, read_source, text_source
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree.program import Program


class DiskWatch:
    """Tells when what was read from disk has changed. Not every editor reports that."""

    def __init__(self) -> None:
        self.files: dict[Path, object] = {}
        self.folders: dict[Path, object] = {}

    def add(self, path: Path) -> None:
        self.files.setdefault(path, _stamp(path))

    def add_folder(self, folder: Path) -> None:
        if folder not in self.folders:
            self.folders[folder] = _folder_stamp(folder)

    def has_changed(self) -> bool:
        """Since the last time that this was asked."""
        before = self.files, self.folders
        self.files = {path: _stamp(path) for path in self.files}
        self.folders = {folder: _folder_stamp(folder) for folder in self.folders}
        return before != (self.files, self.folders)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def _folder_stamp(folder: Path) -> object:
    try:
        return {path: _stamp(path) for pattern in ("*.vrs", "*/*.vrs") for path in folder.glob(pattern)}
    except OSError:
        return None


@dataclass(frozen=True)
class Project:
    texts: Mapping[Path, str] = field(default_factory=dict)  # by resolved path
    folders: Iterable[Path] = ()  # as `--rulesets`
    roots: Iterable[Path] = ()  # that the editor has open
    watch: DiskWatch = field(default_factory=DiskWatch)

    def source(self, path: Path) -> Source:
        text = self.texts.get(path.resolve())
        if text is None:
            self.watch.add(path)
        return read_source(path) if text is None else text_source(text, str(path), path)

    def analyse(self, source: Source, edited: EditedFile | None = None) -> Program:
        # A name that is not found may be in a file that comes later, or whose header is mended.
        for folder in [*self.folders, *([source.path.parent] if source.path else [])]:
            self.watch.add_folder(folder)
        places = library(folder for folder in self.folders if folder.is_dir())
        return (edited.analyse if edited else analyse)(source, places, self.source)

    def edited(self, texts: Mapping[Path, str]) -> "Project":
        return replace(self, texts={**self.texts, **texts})

    def files(self) -> list[Path]:
        """All that a rename may change: the open files, those beside them, and those in the open folders."""
        found = dict.fromkeys(self.texts)
        for folder in {path.parent for path in self.texts}:
            found |= dict.fromkeys(path.resolve() for path in folder.glob("*.vrs"))
        for root in self.roots:
            visible = (path for path in root.rglob("*.vrs") if not is_hidden(path.relative_to(root)))
            found |= dict.fromkeys(path.resolve() for path in visible)
        return list(found)
