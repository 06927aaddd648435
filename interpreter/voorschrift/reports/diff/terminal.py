"""The comparison of two rulesets, for a terminal."""

from voorschrift.reports.diff.changes import change_lines, rewording_lines, tally
from voorschrift.reports.diff.impact import impact_sections, impact_summary
from voorschrift.reports.diff.proof import witness_lines
from voorschrift.reports.diff.sections import DiffSection, leading, outlook_sections
from voorschrift.reports.text.layout import aligned, bold, bullets, one_line, section
from voorschrift.reports.wording.language import Language
from voorschrift.revision.comparison import Comparison


def comparison_text(comparison: Comparison) -> str:
    diff, briefly = comparison.diff, comparison.impact is not None
    lines = [bold(headline(comparison)), *bullets([f"why: {why.en}" for why in diff.why if diff.changes])]
    lines += [line for part in summary_sections(comparison) for line in section_lines(part)]
    lines += change_lines(diff, briefly=briefly) + rewording_lines(diff, briefly=briefly)
    lines += [
        line for part in outlook_sections(comparison.outlook, Language("en")) for line in section_lines(part)
    ]
    return "\n".join(map(one_line, lines + verdict_lines(comparison)))


def headline(comparison: Comparison) -> str:
    return f"{comparison.old.name} -> {comparison.new.name}: {tally(comparison.diff)}"


def summary_sections(comparison: Comparison) -> list[DiffSection]:
    """What the changes do, which comes before what they are."""
    impact, english = comparison.impact, Language("en")
    lead = leading(comparison, english)
    if impact:
        return [part for part in (impact_summary(impact), *lead, *impact_sections(impact)) if part]
    return lead


def verdict_lines(comparison: Comparison) -> list[str]:
    return witness_lines(comparison.witnesses) if comparison.witnesses else []


def section_lines(part: DiffSection) -> list[str]:
    head = [cell if "\x1b" in cell else bold(cell) for cell in part.head]
    return section(
        part.title, bullets(part.points) + (aligned([head, *part.rows], part.right) if part.rows else [])
    )
