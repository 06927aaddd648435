"""Results as text: the verdict first, then what limits it, then the detail."""

from collections import Counter

import numpy as np

from voorschrift.engine.explanation import Explainer
from voorschrift.engine.messages import OUTSIDE, scope_message
from voorschrift.engine.results import Outcome, Result, Results
from voorschrift.reports.text.explanation import item_text, with_numbers
from voorschrift.reports.text.layout import (
    aligned,
    bold,
    bullets,
    one_line,
    plural,
    section,
    unstyled,
    verdict_text,
)
from voorschrift.reports.text.records import MOST_ROWS, alike_records, item_lines, stacked_lines
from voorschrift.reports.wording.numbers import number_text, telling_digits, unity_text, value_text
from voorschrift_dsl.text.source import printable
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Record

_MOST_REMARKS = 20
_MOST_ITEMS = 40
_WIDEST_TABLE = 120
_WIDEST_FORMULA = 70
_STANDINGS = {
    "law": "law",
    "former": "former rule",
    "proposal": "proposal, no law",
    "study": "study, not for approval",
    "part": "part of other rulesets",
}


def results_text(results: Results) -> str:
    if len(results) > 1 or results.sweep:
        lines = _portfolio(results)
    else:
        lines = _values_alone(results) if results.names else _design(results)
    return "\n".join(map(one_line, lines)).strip("\n")


def standing_text(results: Results) -> str:
    """As it follows the name of the ruleset."""
    return f" [{_STANDINGS[results.standing]}]" if results.standing else ""


def unchecked_texts(results: Results) -> list[str]:
    """With the designs that each holds for, unless that is all."""
    texts = []
    for omission, rows in results.omissions.items():
        text = omission.text if omission.text == omission.name else f"{omission.text} (`{omission.name}`)"
        if not rows.all():
            own = np.flatnonzero(rows)
            ids = [printable(results.designs.id_at(row)) for row in own[:3].tolist()]
            text += f", for {listing(ids + [f'{own.size - 3:,} more'] * (own.size > 3))}"
        texts.append(text)
    return texts


def _footer(results: Results) -> list[str]:
    return ["", f"{results.ruleset}, {results.digest[:19]}"]


def _design(results: Results) -> list[str]:
    result, label = results[0], results.program.root.header.attributes.label
    title = results.ruleset + standing_text(results) + (f" ({label.en})" if label else "")
    word = "computed" if result.verdict == "pass" and not result.checks else result.verdict
    lines = [f"{verdict_text(word, loud=True)}  {bold(result.id)} against {title}"]
    lines += [bold(f"Sized: {sized_text(result)}")] if result.sized else []
    if result.governing:
        unity = f", unity {unity_text(result.unity)}" if result.unity is not None else ""
        compared = comparison_text(result.checks[result.governing], results.symbols[result.governing])
        lines.append(f"Governing check: {result.governing}{unity}" + (f" ({compared})" if compared else ""))
    lines += section("Errors", bullets(message_texts(result, "error")))
    lines += section("Scope", _scope_lines(results, result))
    lines += section("Not checked", bullets(unchecked_texts(results)))
    lines += _reservations(result)
    lines += section("Checks", _check_lines(results, result))
    marked = [name for name in result.values if results.symbols[name].attributes.result]
    any_marked = any(symbol.attributes.result for symbol in results.shown.values())
    plain = [name for name in result.values if not results.symbols[name].attributes.detail]
    lines += section("Results", _value_lines(results, result, marked if any_marked else plain))
    return lines + _footer(results)


def sized_text(result: Result) -> str:
    """With all its digits: a value that is rounded down need not pass."""
    if any(found.value is None for found in result.sized.values()):
        return "nothing passes"
    return ", ".join(f"{name} = {value_text(found, 12)}" for name, found in result.sized.items())


def _values_alone(results: Results) -> list[str]:
    result = results[0]
    lines = _value_lines(results, result, list(result.values), indent="")
    lines += section("Checks", _check_lines(results, result))
    lines += section("Scope", _scope_lines(results, result))
    return lines + section("Errors", bullets(message_texts(result, "error"))) + _reservations(result)


def message_texts(result: Result, level: str, *, with_scopes: bool = False) -> list[str]:
    exceeded = [f"outside scope `{name}`" for name in result.scopes if not with_scopes]
    messages = [m for m in result.messages if m.level == level and not m.text.startswith(tuple(exceeded))]
    return [f"{m.text} ({m.place})" if m.place and level == "error" else m.text for m in messages]


def _reservations(result: Result) -> list[str]:
    assumptions = section("Assumptions", bullets(message_texts(result, "assumption")))
    warnings = [text for text in message_texts(result, "warning") if not text.startswith(OUTSIDE)]
    return assumptions + section("Warnings", bullets(warnings))


def comparison_text(outcome: Outcome, symbol: Symbol) -> str:
    item = "" if outcome.item is None else f" for {printable(item_text(outcome.item))}"
    if not outcome.demand or not outcome.capacity:
        return item.strip() if outcome.verdict != "pass" or outcome.unity is not None else ""
    sides = [outcome.demand, outcome.capacity]
    demand, capacity = (value_text(side, telling_digits(sides)) for side in sides)
    body = s.claim(symbol.declared(s.Condition))
    strict = isinstance(body, s.Relation) and "=" not in body.operators[0].text
    sign = ("<" if strict else "<=") if outcome.verdict == "pass" else (">=" if strict else ">")
    return f"{demand} {sign} {capacity}{item}"


def _check_lines(results: Results, result: Result) -> list[str]:
    rows = []
    for name, outcome in result.checks.items():
        symbol = results.symbols[name]
        unity = "" if outcome.unity is None else unity_text(outcome.unity)
        rows.append(
            [verdict_text(outcome.verdict), name, unity, comparison_text(outcome, symbol), symbol.label()]
        )
    return aligned(rows, right=[2])


def _scope_lines(results: Results, result: Result) -> list[str]:
    rows, notes = [], []
    for name, outcome in result.scopes.items():
        if outcome.verdict not in ("pass", "out_of_scope"):
            continue
        symbol = results.symbols[name]
        body = symbol.declared(s.Scope).body
        numbers = with_numbers(body, Explainer(results.frame, 0, deep=False).explain(symbol))
        where = "within" if outcome.verdict == "pass" else verdict_text("out_of_scope", loud=True)
        formula = expression_text(body)
        # A long formula, or one without numbers to fill in, says less than its label.
        telling = numbers != formula and len(formula) <= _WIDEST_FORMULA
        if telling or not symbol.label():
            rows.append([where, name, formula, f"here: {numbers}"])
        else:
            rows.append([where, name, symbol.label(), ""])
        if outcome.verdict != "pass" and symbol.attributes.note:
            notes.append(f"{name}: {symbol.attributes.note.en}")
    notes += [x.text for x in result.messages if x.text.startswith(OUTSIDE)]
    return aligned(rows) + bullets(notes)


def _value_lines(results: Results, result: Result, names: list[str], indent: str = "  ") -> list[str]:
    rows, blocks = [], []
    for name in names:
        value, label = result.values[name], results.symbols[name].label()
        if isinstance(value.type, ListOf) and isinstance(value.type.item, Record) and value.value:
            blocks += [
                indent + name + (f"  ({label})" if label else ""),
                *item_lines(value, value.type.item, indent, MOST_ROWS if results.names else _MOST_ITEMS),
            ]
        elif len(text := value_text(value)) > 40:
            blocks.append(f"{indent}{name} = {text}" + (f"  ({label})" if label else ""))
        else:
            rows.append([name, f"= {text}", label])
    return aligned(rows, indent=indent) + blocks


def counts_text(results: Results) -> str:
    return ", ".join(f"{n:,} {verdict_text(verdict)}" for verdict, n in results.counts.items() if n)


def _portfolio(results: Results) -> list[str]:
    shown = results[:MOST_ROWS]
    title = results.ruleset + standing_text(results)
    with_verdicts = bool(results.checks or results.scopes)
    lines = [
        f"{plural(len(results), 'design')} against {title}: {counts_text(results)}",
        "",
    ]
    # One design that is swept goes by the swept values, each in a column.
    by_sweep = bool(results.sweep) and shown[0].id.startswith(f"{next(iter(results.sweep))}=")
    keys = results.sweep if by_sweep else {"id": [printable(result.id) for result in shown]}
    columns = [[name, *values[:MOST_ROWS]] for name, values in keys.items()]
    if results.sized:
        columns.append(["sized", *map(sized_text, shown)])
    numeric = set()
    if with_verdicts:
        columns.append(["verdict", *(verdict_text(result.verdict) for result in shown)])
        if any(result.unity is not None for result in shown):
            numeric.add(len(columns))
            columns.append(["unity", *(unity_text(result.unity) for result in shown)])
        columns.append(["governing", *map(_governing_text, shown)])
        if results.sweep and any(sides := [_governing_sides(results, result) for result in shown]):
            columns.append(["here", *sides])
    values = _value_columns(results, shown, room=_WIDEST_TABLE - sum(map(_width, columns)))
    numeric.update(range(len(columns), len(columns) + len(values)))
    remarks = [_remark(result) for result in shown]
    columns += values + ([["remark", *remarks]] if any(remarks) else [])
    header, *rows = zip(*columns, strict=True)
    lines = (lines if with_verdicts else []) + aligned([[*map(bold, header)], *rows], numeric, indent="")
    lines += stacked_lines(results, shown)
    if len(results) > MOST_ROWS:
        lines.append(f"... and {len(results) - MOST_ROWS:,} more. To see them all, use --output.")
    return lines + _shared_reservations(results, shown) + _footer(results)


def _governing_sides(results: Results, result: Result) -> str:
    name = result.governing
    return comparison_text(result.checks[name], results.symbols[name]) if name else ""


def _governing_text(result: Result) -> str:
    item = result.checks[result.governing].item if result.governing else None
    return (result.governing or "-") + ("" if item is None else f" ({printable(item_text(item))})")


def _remark(result: Result) -> str:
    exceeded = [
        f"outside scope `{n}`" for n, scope in result.scopes.items() if scope.verdict == "out_of_scope"
    ]
    exceeded += [message.text for message in result.messages if message.text.startswith(OUTSIDE)]
    errors = [message.text for message in result.messages if message.level == "error"]
    return printable("; ".join(errors or exceeded))


def _width(column: list[str]) -> int:
    return max(len(unstyled(cell)) for cell in column) + 2


def _value_columns(results: Results, shown: list[Result], room: int) -> list[list[str]]:
    """All that was asked for; else as many results as fit, the last first, as those tend to be the point."""
    if results.names or not results.checks:
        return [_value_column(name, shown) for name in results.required if name not in alike_records(results)]
    columns: list[list[str]] = []
    for name, symbol in reversed(results.shown.items()):
        if symbol.attributes.result and not isinstance(symbol.type, ListOf | Record):
            column = _value_column(name, shown)
            if set(column[1:]) != {"-"} and (room := room - _width(column)) >= 0:
                columns.insert(0, column)
    return columns


def _value_column(name: str, shown: list[Result]) -> list[str]:
    values = [result.values.get(name) for result in shown]
    units = {str(value.unit) for value in values if value}
    if len(units) == 1 and all(isinstance(value.value, float) for value in values if value):
        title = f"{name} [{unit}]" if (unit := units.pop()) else name
        return [title, *(number_text(value.value) if value else "-" for value in values)]
    return [name, *(value_text(value) if value else "-" for value in values)]


def _shared_reservations(results: Results, shown: list[Result]) -> list[str]:
    exceeded = Counter(n for result in shown for n, x in result.scopes.items() if x.verdict == "out_of_scope")
    limits = [
        scope_message(results.symbols[name]).text + f" ({plural(n, 'design')})"
        for name, n in exceeded.items()
    ]
    lines = section("Scope", bullets(limits)) + section("Not checked", bullets(unchecked_texts(results)))
    for title, level in (("Assumptions", "assumption"), ("Warnings", "warning")):
        ids: dict[str, list[str]] = {}
        for result in shown:
            for text in message_texts(result, level):
                ids.setdefault(text, []).append(result.id)
        texts = [
            text if len(own) == len(shown) else f"{text} ({listing(own, most=3)})"
            for text, own in ids.items()
        ]
        if level == "warning" and len(texts) > _MOST_REMARKS:
            texts[_MOST_REMARKS:] = [f"... and {len(texts) - _MOST_REMARKS} more; --format json has them all"]
        lines += section(title, bullets(texts))
    return lines
