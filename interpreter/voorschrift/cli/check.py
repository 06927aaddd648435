"""`check` and `eval`."""

from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.engine.explanation import Explainer
from voorschrift.engine.results import Results
from voorschrift.reports.data import json_text, results_data, step_data
from voorschrift.reports.explanation import explanation_lines
from voorschrift.reports.layout import section
from voorschrift.reports.terminal import MOST_ROWS, results_text
from voorschrift.ruleset import load
from voorschrift_dsl.program import Symbol

Explain = Annotated[
    list[str] | None,
    typer.Option("--explain", metavar="NAME", help="Show the tree behind a value or a check."),
]


def check(
    ruleset: options.RulesetName,
    designs: Annotated[
        list[Path] | None, typer.Argument(metavar="[DESIGNS]...", help="Design files.")
    ] = None,
    settings: options.Settings = None,
    explain: Explain = None,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
) -> None:
    """Check designs against a ruleset."""
    kind = chosen_format(format_, output, _WRITERS)
    rules = load(ruleset, rulesets=folders or [], on=on)
    explained = [rules.symbol(name) for name in explain or []]
    results = rules.check(designs or None, set=options.assignments(settings), seed=seed)
    _finish(results, explained, kind, output, designs or [])


def evaluate(
    ruleset: options.RulesetName,
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="The values to compute.")],
    design: Annotated[
        list[Path] | None, typer.Option("--design", metavar="FILE", help="A design file.")
    ] = None,
    settings: options.Settings = None,
    explain: Explain = None,
    format_: options.Format = None,
    output: options.Output = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
) -> None:
    """Compute values, from only the inputs that they depend on."""
    kind = chosen_format(format_, output, _WRITERS)
    rules = load(ruleset, rulesets=folders or [], on=on)
    explained = [rules.symbol(name) for name in explain or []]
    results = rules.eval(names, design or None, set=options.assignments(settings), seed=seed)
    _finish(results, explained, kind, output, design or [])


def _finish(
    results: Results, explained: list[Symbol], kind: str, output: Path | None, read: list[Path]
) -> None:
    inputs = [*read, *(module.source.path for module in results.program.modules)]
    deliver(_WRITERS[kind](results, explained), output, inputs)
    raise typer.Exit(results.exit_status)


def _text(results: Results, explained: list[Symbol]) -> str:
    lines = [results_text(results)]
    for row in range(min(len(results), MOST_ROWS)):
        for symbol in explained:
            tree = explanation_lines(Explainer(results.frame, row).explain(symbol))
            lines += section(f"How {symbol.name} follows for {results.designs.id_at(row)}", tree)
    return "\n".join(lines)


def _json(results: Results, explained: list[Symbol]) -> str:
    data = results_data(results)
    for row, entry in enumerate(data["results"] if explained else []):
        entry["explanations"] = [step_data(Explainer(results.frame, row).explain(x)) for x in explained]
    return json_text(data)


_WRITERS = {"text": _text, "json": _json}
