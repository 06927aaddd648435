"""The report of a revision: what changes in the rules, and what that does to designs."""

from voorschrift.reports.html.boxes import html
from voorschrift.reports.html.formulas import Typesetter
from voorschrift.reports.html.impact import ImpactNote
from voorschrift.reports.html.norm import rule_of
from voorschrift.reports.html.page import render
from voorschrift.reports.text.examples import design_lines
from voorschrift.reports.wording.language import Language
from voorschrift.revision.comparison import Comparison
from voorschrift_dsl.tree import syntax as s


def diff_page(comparison: Comparison, language: str = "en") -> str:
    words = Language(language)

    def typeset(formula: s.Expr | None) -> str:
        """A lone number or name says all that there is to say as text."""
        return (
            html(Typesetter(words).box(formula))
            if formula and not isinstance(formula, s.Number | s.Name | s.Boolean)
            else ""
        )

    return render(
        "diff.html",
        words,
        comparison=comparison,
        note=ImpactNote(comparison.impact, words) if comparison.impact else None,
        typeset=typeset,
        rule_of=rule_of,
        design_lines=design_lines,
    )
