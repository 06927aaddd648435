"""Every ruleset whose meaning differs between two trees."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from voorschrift.revision.comparison import Comparison
from voorschrift.revision.trees import RulesetTree, lies_under, paired_files
from voorschrift.ruleset import Ruleset, loads
from voorschrift_dsl.meaning import diff as meaning
from voorschrift_dsl.text.diagnostics import RulesetError, VoorschriftError
from voorschrift_dsl.tree.program import Program


@dataclass(frozen=True)
class RulesetRevision:
    """A new amendment is compared with what it amends, and any other new or removed ruleset with nothing."""

    status: Literal["changed", "added", "removed"]
    old_path: Path | None
    path: Path | None
    comparison: Comparison
    through: list[Path]  # the other files that it takes, and that differ

    @property
    def place(self) -> Path:
        path = self.path or self.old_path
        assert path
        return path

    @property
    def name(self) -> str:
        return (self.comparison.old if self.status == "removed" else self.comparison.new).name


@dataclass
class TreeComparison:
    revision: str
    revised: list[RulesetRevision] = field(default_factory=list)
    reworded: list[str] = field(
        default_factory=list
    )  # the rulesets whose text differs, but not their meaning
    errors: list[VoorschriftError] = field(default_factory=list)
    compared: int = 0


def compare_trees(
    revision: str,
    old: RulesetTree,
    new: RulesetTree,
    places: Sequence[Path],
    compare: Callable[[Ruleset, Ruleset], Comparison],
) -> TreeComparison:
    """With `places`, only the rulesets that lie there. What those build on may lie anywhere."""
    found, sides = TreeComparison(revision), _Sides(old, new)
    pairs = [
        x for x in paired_files(old, new) if not places or any(lies_under(f, new.top, places) for f in x)
    ]
    for place in places:
        if not any(lies_under(file, new.top, [place]) for file in old.files + new.files):
            raise VoorschriftError(f"{place}: holds no .vrs files, neither here nor at {revision}")
    found.compared = len(pairs)
    for before, after in sides.with_renamed(pairs) if sides.edited else []:
        try:
            if entry := sides.revision(before, after, compare):
                if entry.status != "changed" or entry.comparison.diff.changes:
                    found.revised.append(entry)
                elif before != after or after in sides.edited:
                    found.reworded.append(entry.name)
        except VoorschriftError as error:
            found.errors += [] if str(error) in map(str, found.errors) else [error]
    return found


class _Sides:
    def __init__(self, old: RulesetTree, new: RulesetTree) -> None:
        self.old, self.new = old, new
        shared = {*old.files} & {*new.files}
        self.edited = {x for x in {*old.files, *new.files} if x not in shared or old.text(x) != new.text(x)}
        # Only then can a name lead to another file than it did.
        self.is_rearranged = any(x not in shared or old.name(x) != new.name(x) for x in self.edited)

    def with_renamed(
        self, pairs: list[tuple[Path | None, Path | None]]
    ) -> Iterator[tuple[Path | None, Path | None]]:
        """A ruleset with another name in another file is still the same if its meaning is."""
        gone = [before for before, after in pairs if before and not after]
        programs = (
            {x: program for x in gone if (program := _sound(self.old, x))}
            if any(not a for a, _ in pairs)
            else {}
        )
        for before, after in pairs:
            if after and not before and programs and (program := _sound(self.new, after)):
                before = next(
                    (x for x, its in programs.items() if not meaning.compare(its, program).changes), None
                )
                if before:
                    gone.remove(before)
                    del programs[before]
            if after:
                yield before, after
        yield from ((before, None) for before in gone)

    def revision(
        self, before: Path | None, after: Path | None, compare: Callable[[Ruleset, Ruleset], Comparison]
    ) -> RulesetRevision | None:
        """None where both take the very same texts."""
        nothing: tuple[Program, set[Path]] = loads("ruleset nothing@0").program, set()
        if before == after and after not in self.edited and after and self.new.text(after) is None:
            return None
        new, new_files = self.new.analyse(after) if after else nothing
        if before == after and not self.is_rearranged and self.edited.isdisjoint(new_files):
            return None
        old, old_files = self.old.analyse(before) if before else nothing
        if old_files == new_files and self.edited.isdisjoint(new_files):
            return None
        for program in (new, old):
            if program.diagnostics.errors:
                raise RulesetError(program.diagnostics.errors)
        if not before and new.root.bases and (base := _base(new, self.new)):
            old = base
        through = sorted((self.edited & (old_files | new_files)) - {before, after})
        comparison = compare(Ruleset(old), Ruleset(new))
        if before and after:
            return RulesetRevision("changed", before, after, comparison, through)
        return RulesetRevision("added" if after else "removed", before, after, comparison, [])


def _sound(tree: RulesetTree, file: Path) -> Program | None:
    try:
        program, _ = tree.analyse(file)
    except VoorschriftError:
        return None
    return None if program.diagnostics.errors else program


def _base(amendment: Program, tree: RulesetTree) -> Program | None:
    reference = amendment.root.header.amends
    assert reference
    own = amendment.root.source.path
    assert own
    return _sound(
        tree, own.parent / reference.text if reference.is_path else tree.library.find(reference.text, own)
    )
