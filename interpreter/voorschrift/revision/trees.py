"""The rulesets of a git repository, as they stand and as they stood at a revision."""

import os
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from voorschrift.library import is_hidden
from voorschrift_dsl.loading import loader
from voorschrift_dsl.loading.library import SUBJECT_FILE, Library
from voorschrift_dsl.parsing.parser import parse_header
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree.program import Program

_LINK = b"120000"


def _git(folder: Path, *arguments: str, given: bytes | None = None, refusal: str = "") -> bytes:
    try:
        done = subprocess.run(["git", *arguments], cwd=folder, input=given, capture_output=True, check=False)
    except OSError as error:
        raise VoorschriftError(
            f"--git needs the program git, which does not start: {error.strerror}"
        ) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0].removeprefix("fatal: ")
        raise VoorschriftError(refusal or f"{folder}: git: {said}")
    return done.stdout


@dataclass(frozen=True)
class RulesetTree:
    """Paths are relative to `top`."""

    top: Path
    files: list[Path]
    library: Library
    prefix: str = ""  # of the names of its files in messages

    def read(self, path: Path) -> Source:
        source, full = loader.read_source(path), path.resolve()
        if not full.is_relative_to(self.top):
            return source
        return replace(source, name=self.prefix + full.relative_to(self.top).as_posix())

    def analyse(self, file: Path) -> tuple[Program, set[Path]]:
        """With the files that it takes."""
        taken = set()

        def read(path: Path) -> Source:
            full = path.resolve()
            taken.add(full.relative_to(self.top) if full.is_relative_to(self.top) else full)
            return self.read(path)

        return loader.analyse(read(self.top / file), self.library, read), taken

    def text(self, file: Path) -> str | None:
        try:
            return self.read(self.top / file).text
        except VoorschriftError:
            return None

    def name(self, file: Path) -> str | None:
        header = parse_header(Source(file.name, self.text(file) or ""))
        return header.name.text if header else None


@contextmanager
def trees(revision: str, start: Path, library: Library) -> Iterator[tuple[RulesetTree, RulesetTree]]:
    """The old tree in a temporary folder, and the working tree. Each finds rulesets in its own folders."""
    top = Path(os.fsdecode(_git(start, "rev-parse", "--show-toplevel").rstrip(b"\r\n"))).resolve()
    unknown = f"git knows no revision `{revision}` in {top}"
    if revision.startswith("-"):
        raise VoorschriftError(unknown)
    tree = _git(top, "rev-parse", "--verify", "--quiet", f"{revision}^{{tree}}", refusal=unknown)
    listed = _git(top, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split(b"\0")
    present = [x for x in map(Path, map(os.fsdecode, listed)) if _is_ruleset(x) and (top / x).is_file()]
    with TemporaryDirectory(prefix="voorschrift-") as name:
        copy = Path(name).resolve() / (top.name or "top")
        stored = [path for path in _export(top, tree.decode().strip(), copy) if _is_ruleset(path)]
        folders = [x.resolve() for x in library.folders]
        # A folder without a stored ruleset is installed there, such as in a virtual environment.
        homes = {top / parent for path in stored for parent in path.parents}
        moved = [copy / x.relative_to(top) if x in homes else x for x in folders]
        yield (
            RulesetTree(copy, stored, Library(moved, library.on), f"{revision}:"),
            RulesetTree(top, sorted(set(present)), library),
        )


def _is_ruleset(path: Path) -> bool:
    return path.suffix.lower() == ".vrs" and not is_hidden(path)


def _export(top: Path, tree: str, target: Path) -> list[Path]:
    blobs = {}
    for entry in filter(None, _git(top, "ls-tree", "-r", "-z", "--full-tree", tree).split(b"\0")):
        about, _, name = entry.partition(b"\t")
        (mode, kind, blob), path = about.split(), Path(os.fsdecode(name))
        is_wanted = path.suffix.lower() == ".vrs" or path.name == SUBJECT_FILE
        if is_wanted and kind == b"blob" and (target / path).resolve().is_relative_to(target):
            blobs[path] = tree.encode() + b":" + name if mode == _LINK else blob
    asked = b"".join(blob + b"\n" for blob in blobs.values())
    stream, at, written = _git(top, "cat-file", "--batch", "--follow-symlinks", given=asked), 0, []
    for path in blobs:
        start = stream.index(b"\n", at) + 1
        *head, size = stream[at:start].split()
        at = start + int(size) + 1 if size.isdigit() else start
        if head[-1:] == [b"blob"]:
            try:
                (target / path).parent.mkdir(parents=True, exist_ok=True)
                (target / path).write_bytes(stream[start : at - 1])
            except OSError as error:
                raise VoorschriftError(
                    f"{path}: its old version cannot be put aside: {error.strerror}"
                ) from None
            written.append(path)
    return written


def paired_files(old: RulesetTree, new: RulesetTree) -> list[tuple[Path | None, Path | None]]:
    """By the name of the ruleset, so that a file may move; or else by path, so that a name may change."""
    names = [{file: tree.name(file) for file in tree.files} for tree in (old, new)]
    origins = {file: file for file, name in names[1].items() if file in names[0] and names[0][file] == name}
    for is_by_name in (True, False):
        for file in (file for file in new.files if file not in origins):
            free = [x for x in old.files if x not in origins.values()]
            fitting = [x for x in free if (names[0][x] == names[1][file] if is_by_name else x == file)]
            if len(fitting) == 1 and (names[1][file] or not is_by_name):
                origins[file] = fitting[0]
    gone = [file for file in old.files if file not in origins.values()]
    return [*((origins.get(file), file) for file in new.files), *((file, None) for file in gone)]


def lies_under(file: Path | None, top: Path, places: Sequence[Path]) -> bool:
    return file is not None and any((top / file).is_relative_to(place.resolve()) for place in places)
