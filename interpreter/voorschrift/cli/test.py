"""`test`."""

from typing import Annotated, Any

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.engine.frame import Settings
from voorschrift.library import library
from voorschrift.reports.data import json_text
from voorschrift.reports.text import examples as report
from voorschrift.reports.text.layout import bold, one_line
from voorschrift.revision.examples import run_examples, unreached
from voorschrift_dsl.loading.loader import load, read_source
from voorschrift_dsl.text.diagnostics import VoorschriftError

Draws = Annotated[
    int | None,
    typer.Option(
        "--draws", min=1, metavar="N", help="Valid designs for each property. Default: 1000, or 16 if costly."
    ),
]


def run_tests(
    targets: options.Targets = None,
    draws: Draws = None,
    format_: options.Format = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
) -> None:
    """Run the examples and properties that stand in rulesets, and list what no example reaches."""
    from voorschrift.revision.properties import run_properties  # hypothesis is slow to import

    kind = chosen_format(format_, None, ["text", "json"])
    places = library(folders or [], on)
    data: dict[str, list[dict[str, Any]]] = {"examples": [], "properties": [], "unreached": []}
    status = 0
    for path in options.ruleset_files(targets, places):
        try:
            program = load(read_source(path), places)
            examples = run_examples(program, Settings(seed, trace=True))
            properties = run_properties(program, Settings(seed), draws)
        except VoorschriftError as error:
            options.complain(error)
            status = 2
            continue
        gaps = unreached(program, examples)
        owner = {"ruleset": program.name}
        data["examples"] += [owner | report.example_data(result) for result in examples]
        data["properties"] += [owner | report.property_data(result) for result in properties]
        data["unreached"] += [owner | report.unreached_data(gap) for gap in gaps]
        if kind == "text":
            blocks = [*map(report.example_lines, examples), *map(report.property_lines, properties)]
            lines = [line for block in blocks for line in block] + report.unreached_lines(gaps)
            deliver("\n".join([bold(program.name), *map(one_line, lines)]), None)
    passed = [entry["passed"] for entry in data["examples"] + data["properties"]]
    deliver(
        json_text(data) if kind == "json" else f"{sum(passed)} passed, {passed.count(False)} failed", None
    )
    raise typer.Exit(status or int(not all(passed)))
