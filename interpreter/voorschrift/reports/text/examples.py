"""The outcome of a ruleset's examples and properties, as text and as data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from voorschrift.columns.plain import Value
from voorschrift.reports.blank.toml_file import toml_value
from voorschrift.reports.text.layout import bullets, plural, verdict_text
from voorschrift.reports.wording.numbers import telling_digits, value_text
from voorschrift.revision.examples import ExampleResult, Miss, Unreached
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.printer import cell_text
from voorschrift_dsl.tree.syntax import Table

if TYPE_CHECKING:
    from voorschrift.revision.properties import PropertyResult

_DETAIL = " " * 8


def design_lines(design: Mapping[str, Data]) -> list[str]:
    """The lines of a TOML design file."""
    plain = {key: key if key.isascii() and key.isidentifier() else toml_value(key) for key in design}
    return [f"{plain[key]} = {toml_value(value)}" for key, value in design.items()]


def _on_one_line(span: Span) -> str:
    return " ".join(span.text.split())


def _found(values: list[Value]) -> str:
    digits = max(6, telling_digits(values))
    return f"found {' against '.join(value_text(x, digits) for x in values)}" if values else "this is not so"


def miss_text(miss: Miss) -> str:
    span = miss.expectation.span
    return f"{span}: {_on_one_line(span)}: {'; '.join(miss.faults) or _found(miss.values)}"


def example_lines(result: ExampleResult) -> list[str]:
    head = f"  {verdict_text('fail' if result.misses else 'pass')}  {result.example.key}"
    return [head, *(_DETAIL + miss_text(miss) for miss in result.misses)]


def example_data(result: ExampleResult) -> dict[str, Any]:
    misses = [miss_text(miss) for miss in result.misses]
    return {"example": result.example.name.text, "passed": not misses, "misses": misses}


def _failure(result: PropertyResult) -> str | None:
    if result.passed:
        return None
    body = result.claim.body
    if result.counterexample:
        return f"{body.span}: {_on_one_line(body.span)}: {_found(result.counterexample.values)}"
    text = f"{result.claim.span}: too few valid designs: {result.valid:,} of {result.tried:,}"
    causes = [f"{text}, and it takes {result.needed}"]
    if unmet := result.tried - result.valid - result.faulty:
        causes.append(f"{unmet:,} do not meet `when`")
    if result.faulty:
        causes.append(f"{result.faulty:,} give an error, such as {result.first_fault}")
    return "; ".join(causes)


def _evidence(result: PropertyResult) -> str:
    if not result.is_proved:
        return f"only tried, on {plural(result.valid, 'design')}"
    names = ", ".join(f"`{name}`" for name in result.unknown_functions)
    return f"proved, without computing {names}" if names else "proved"


def property_lines(result: PropertyResult) -> list[str]:
    head = f"  {verdict_text('pass' if result.passed else 'fail')}  {result.claim.key}"
    if result.passed:
        # Where many designs give an error, the claim was tried on a part of its ranges only.
        left_out = f"{result.faulty:,} more give an error, such as {result.first_fault}"
        remarks = [_DETAIL + left_out] if result.faulty > result.valid / 2 else []
        return [f"{head} ({_evidence(result)})", *remarks]
    if result.counterexample:
        design = design_lines(result.counterexample.design)
        details = ["counterexample:", *(f"  {line}" for line in design)] if design else []
    else:
        details = [
            "narrow the search with `draw NAME in LOW .. HIGH` or `given`, or add an example that is valid"
        ]
    return [head, *(f"{_DETAIL}{line}" for line in [_failure(result), *details])]


def property_data(result: PropertyResult) -> dict[str, Any]:
    return {
        "property": result.claim.name.text,
        "passed": result.passed,
        "proved": result.passed and result.is_proved,
        "tried": result.tried,
        "valid": result.valid,
        "failure": _failure(result),
        "counterexample": result.counterexample and result.counterexample.design,
    }


def _row_keys(gap: Unreached) -> list[str]:
    if not isinstance(table := gap.symbol.declaration, Table):
        return []
    keys = {parameter.name.text for parameter in table.parameters}
    places = [at for at, column in enumerate(table.columns) if column.name.text in keys] or [0]
    # The keys that share a written cell or row are reached together, so the first stands for them.
    firsts = {row.span: row for row in reversed(gap.rows)}
    return [
        ", ".join(cell_text(row.cells[at]) for at in places) for row in gap.rows if firsts[row.span] is row
    ]


def unreached_lines(gaps: list[Unreached]) -> list[str]:
    texts = []
    for gap in gaps:
        rows = f", {'rows' if len(gap.rows) > 1 else 'row'} {' | '.join(_row_keys(gap))}" if gap.rows else ""
        texts += [f"table {gap.symbol.name}{rows}"] if rows else []
    if rules := [gap.symbol.name for gap in gaps if not gap.rows]:
        texts.insert(0, ", ".join(rules))
    return ["  no example reaches", *(f"  {line}" for line in bullets(texts))] if texts else []


def unreached_data(gap: Unreached) -> dict[str, Any]:
    return {"name": gap.symbol.name, "place": str(gap.symbol.declaration.span), "rows": _row_keys(gap)}
