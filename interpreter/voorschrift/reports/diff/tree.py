"""The comparison of two trees of rulesets, in each format."""

from voorschrift.reports.data import json_text
from voorschrift.reports.diff.changes import tally
from voorschrift.reports.diff.data import comparison_data
from voorschrift.reports.diff.markdown import comparison_markdown, escaped, section_blocks
from voorschrift.reports.diff.sections import DiffSection
from voorschrift.reports.diff.terminal import comparison_text, section_lines
from voorschrift.reports.text.layout import one_line, plural
from voorschrift.revision.tree_comparison import RulesetRevision, TreeComparison

TREE_FORMATS = ("text", "md", "json")


def rendered_tree(found: TreeComparison, format_: str) -> str:
    if format_ == "json":
        return json_text(_data(found))
    # All of a ruleset that is new or gone is added or removed: the summary says as much.
    told = [x.comparison for x in found.revised if x.comparison.old.program.root.symbols and x.path]
    if format_ == "md":
        summary = _summary(found)
        blocks = [f"# {escaped(summary.title)}", *section_blocks(summary)[1:]]
        return "\n\n".join([*blocks, *map(comparison_markdown, told)])
    lines = section_lines(_summary(found))[1:] or [_summary(found).title]
    return "\n\n\n".join(["\n".join(map(one_line, lines)), *map(comparison_text, told)])


def _summary(found: TreeComparison) -> DiffSection:
    count = f"{len(found.revised):,} of {plural(found.compared, 'ruleset')}"
    points = (
        [f"Another text or place, and the same meaning: {', '.join(found.reworded)}."]
        if found.reworded
        else []
    )
    points += ["Some rulesets do not load, and are not compared."] if found.errors else []
    rows = [[x.name, x.place.as_posix(), _what(x), _proof(x)] for x in found.revised]
    head = ["ruleset", "file", "", "verdicts" if any(row[-1] for row in rows) else ""]
    return DiffSection(f"Since {found.revision}, the meaning differs for {count}", points, head, rows)


def _what(entry: RulesetRevision) -> str:
    comparison = entry.comparison
    if entry.status == "added":
        is_amendment = bool(comparison.old.program.root.symbols)
        return f"new; against {comparison.old.name}, {tally(comparison.diff)}" if is_amendment else "new"
    if entry.status == "removed":
        return "removed"
    through = f", through {', '.join(path.as_posix() for path in entry.through)}" if entry.through else ""
    return plural(len(comparison.diff.changes), "change") + through


def _proof(entry: RulesetRevision) -> str:
    if impact := entry.comparison.impact:
        return f"{len(impact.flipped):,} of {len(impact.new):,} change"
    conclusions = entry.comparison.witnesses.conclusions if entry.comparison.witnesses else {}
    return ", ".join(f"{direction}: {x.status}" for direction, x in conclusions.items())


def _data(found: TreeComparison) -> dict[str, object]:
    entries = [
        {
            "ruleset": x.name,
            "status": x.status,
            "path": x.path and x.path.as_posix(),
            "old_path": x.old_path and x.old_path.as_posix(),
            "through": [path.as_posix() for path in x.through],
            **comparison_data(x.comparison),
        }
        for x in found.revised
    ]
    errors = [str(error) for error in found.errors]
    return {"revision": found.revision, "rulesets": entries, "reworded": found.reworded, "errors": errors}
