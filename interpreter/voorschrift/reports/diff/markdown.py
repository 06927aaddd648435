"""The comparison of two rulesets, as Markdown for a pull request."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

from voorschrift.reports.diff.changes import KINDS, rewording_text
from voorschrift.reports.diff.sections import DiffSection, outlook_sections
from voorschrift.reports.diff.terminal import headline, summary_sections, verdict_lines
from voorschrift.reports.text.layout import WIDTH, plural, unstyled
from voorschrift.reports.wording.language import Language
from voorschrift.revision.comparison import Comparison
from voorschrift_dsl.meaning.diff import Change
from voorschrift_dsl.text.source import printable

_MOST_OPEN = 12  # a longer list is folded
_MOST_CELLS = 200
# An underscore within a word is no emphasis. `@` would call on a user, and `$` start a formula.
_MARKUP = re.compile(r"[\\`*\[\]<|#~$&]|(?<![^\W_])_|_(?![^\W_])|(?<!\w)@|^>")
_CODE = re.compile(r"(`[^`]+`)")


def comparison_markdown(comparison: Comparison) -> str:
    diff = comparison.diff
    blocks = [f"## {escaped(headline(comparison))}"]
    blocks += [f"**Why:** {_prose(why.en)}" for why in diff.why if diff.changes]
    proof = list(_from_terminal(verdict_lines(comparison)))
    blocks += proof[:2]  # whether verdicts change; the designs that show it come last
    for part in summary_sections(comparison) + outlook_sections(comparison.outlook, Language("en")):
        blocks += section_blocks(part)
    for kind in KINDS:
        if own := [change for change in diff.changes if change.kind == kind]:
            parts = [block for change in own for block in _change(change)]
            blocks += [f"### {kind.capitalize()}", *_folded(parts, len(own), "change")]
    if diff.rewordings:
        items = _items([rewording_text(rewording) for rewording in diff.rewordings])
        blocks += ["### Wording, citations and tests", *_folded([items], len(diff.rewordings), "change")]
    return "\n\n".join(blocks + proof[2:])


def escaped(text: str) -> str:
    return _MARKUP.sub(
        lambda sign: "@<!-- -->" if sign[0] == "@" else f"\\{sign[0]}", printable(unstyled(text))
    )


def _prose(text: str) -> str:
    """With its names in backticks."""
    return "".join(printable(part) if at % 2 else escaped(part) for at, part in enumerate(_CODE.split(text)))


def _items(texts: list[str]) -> str:
    return "\n".join(f"- {_prose(text)}" for text in texts)


def _fenced(lines: list[str], language: str = "") -> str:
    text = "\n".join(printable(unstyled(line)) for line in lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def _folded(blocks: list[str], count: int, noun: str) -> list[str]:
    if count <= _MOST_OPEN:
        return blocks
    return [f"<details><summary>{plural(count, noun)}</summary>", *blocks, "</details>"]


def section_blocks(part: DiffSection) -> list[str]:
    blocks = [f"### {escaped(part.title)}", *([_items(part.points)] if part.points else [])]
    is_of_designs = part.head[:1] == ["design"]
    return blocks + (
        _folded([_table(part)], len(part.rows) if is_of_designs else 0, "row") if part.rows else []
    )


def _table(part: DiffSection) -> str:
    filled = [at for at in range(len(part.head)) if any(row[at] for row in part.rows)]
    head, *rows = ([escaped(row[at]) for at in filled] for row in [part.head, *part.rows])
    rule = ["--:" if at in part.right else "---" for at in filled]
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, rule, *rows])


def _change(change: Change) -> Iterator[str]:
    name = " → ".join(f"`{printable(x)}`" for x in (change.old_name, change.name) if x)
    about = "; ".join(
        filter(None, [change.symbol.label(), change.used_ruleset and f"in {change.used_ruleset}"])
    )
    yield f"**{change.keyword} {name}** {escaped(about)}".rstrip()
    lines = []
    for detail in change.details:
        for sign, text in zip("-+", detail.texts, strict=True):
            lead = "" if detail.aspect == "formula" else f"{detail.aspect} "
            wrapped = textwrap.wrap(
                text and lead + text, WIDTH, break_long_words=False, break_on_hyphens=False
            )
            lines += [f"{sign} {line}" for line in wrapped]
    if lines:
        yield _fenced(lines, "diff")
    if rows := [[x.row, x.column, x.old or "-", x.new or "-"] for x in change.cells[:_MOST_CELLS]]:
        yield from _folded(
            [_table(DiffSection("", [], ["row", "column", "old", "new"], rows))], len(rows), "cell"
        )
    if len(change.cells) > len(rows):
        yield f"And {plural(len(change.cells) - len(rows), 'more cell')}; `--format json` has them all."
    notes = [f"Why: {why.en}" for why in change.why]
    notes += [f"Ref: {citation}" for citation in change.symbol.citations]
    yield _items([*notes, f"Reaches: {', '.join(f'`{name}`' for name in change.reaches) or 'no check'}"])


def _from_terminal(lines: list[str]) -> Iterator[str]:
    """Sections as the terminal has them: a title, with items or with lines that must stay as they are."""
    plain = re.sub(
        r"(?m)^(  - .*(?:\n    .*)*)", lambda item: item[0].replace("\n    ", " "), "\n".join(lines)
    )

    def role(line: str) -> str:
        return "item" if line.startswith("  - ") else "code" if line.startswith(" ") else "title"

    for kind, group in groupby(filter(None, unstyled(plain).split("\n")), key=role):
        own = list(group)
        if kind == "title":
            yield from (f"### {escaped(line)}" for line in own)
        elif kind == "item":
            yield _items([line.removeprefix("  - ") for line in own])
        else:
            yield _fenced(
                [line.removeprefix("  ") for line in own], "toml" if own[0].startswith("  #") else ""
            )
