"""Results as JSON."""

import json
import math
from typing import Any

from voorschrift.columns.flags import pick
from voorschrift.columns.plain import Value
from voorschrift.engine.explanation import Step
from voorschrift.engine.results import Outcome, Result, Results
from voorschrift.reports.text.explanation import with_numbers
from voorschrift.version import __version__
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree.printer import expression_text

_LONGEST_INDENTED = 1_000_000


def json_text(data: object) -> str:
    try:
        text = json.dumps(data, allow_nan=False, default=str)
    except ValueError:
        text = json.dumps(_strict(data), default=str)
    # Indenting is many times slower, and of no use in what is too long for a person to read.
    return json.dumps(json.loads(text), indent=2) if len(text) < _LONGEST_INDENTED else text


def _strict(data: object) -> object:
    """JSON has no infinity, so it goes as the text that the language uses."""
    match data:
        case float() if not math.isfinite(data):
            return None if math.isnan(data) else str(data)
        case dict():
            return {key: _strict(value) for key, value in data.items()}
        case list():
            return [_strict(item) for item in data]
    return data


def results_data(results: Results) -> dict[str, Any]:
    entries = [_result_data(result) for result in results]
    for row, entry in enumerate(entries if results.sweep else []):
        entry["sweep"] = {name: values[row] for name, values in results.sweep.items()}
    for header, carried in results.designs.carried.items():
        for row, entry in enumerate(entries):
            entry.setdefault("carried", {})[header] = carried.values[pick(carried.codes, row)]
    for entry, sized in zip(entries, results.sized, strict=False):
        entry["sized"] = {name: found.value for name, found in sized.items()}
    return {
        "ruleset": results.ruleset,
        "standing": results.standing,
        "digest": results.digest,
        "program": __version__,
        "results": entries,
    }


def _result_data(result: Result) -> dict[str, Any]:
    return {
        "id": result.id,
        "verdict": result.verdict,
        "governing": result.governing,
        "unity": result.unity,
        "checks": {name: _check_data(outcome) for name, outcome in result.checks.items()},
        "scopes": {name: {"verdict": x.verdict} for name, x in result.scopes.items()},
        "unchecked": [{"name": x.name, "text": x.text} for x in result.unchecked],
        "values": {name: value_data(value) for name, value in result.values.items()},
        "messages": [{key: x for key, x in vars(message).items() if x} for message in result.messages],
    }


def _check_data(outcome: Outcome) -> dict[str, Any]:
    data = {"verdict": outcome.verdict, "unity": outcome.unity}
    return data if outcome.item is None else data | {"item": outcome.item}


def value_data(value: Value) -> dict[str, Any]:
    return {"value": value.value, "unit": value.unit}


@deep
def step_data(step: Step, shown: set[Step] | None = None) -> dict[str, Any]:
    """A step that stands earlier in the tree has only its name and value."""
    shown = set() if shown is None else shown
    data = {"name": step.title, **value_data(step.value)}
    if step in shown:
        return data
    shown.add(step)
    details = {
        "origin": step.origin,
        "item": step.item,
        "formula": step.formula and expression_text(step.formula),
        "numbers": step.formula and with_numbers(step.formula, step),
        "branches": {expression_text(condition): taken for condition, taken in step.branches.items()},
        "rows": [row.span.text for row in step.rows],
        "errors": step.faults,
        "citations": step.symbol and step.symbol.citations,
        "steps": [step_data(part, shown) for part in step.steps],
    }
    return data | {key: detail for key, detail in details.items() if detail}
