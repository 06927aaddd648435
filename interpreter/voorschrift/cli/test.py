"""`test`."""

from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver
from voorschrift.engine.frame import Settings
from voorschrift.library import library
from voorschrift.readers.cells import Reading
from voorschrift.reports.data import json_text
from voorschrift.reports.text import examples as report
from voorschrift.reports.text.layout import bold, one_line
from voorschrift.revision.examples import run_examples, unreached
from voorschrift.ruleset import Ruleset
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
    against: Annotated[
        Path | None,
        typer.Option("--against", metavar="FILE", help="Designs with the expected answers beside them."),
    ] = None,
    tolerance: Annotated[
        str | None,
        typer.Option("--tolerance", metavar="1%", help="For --against. Default: the digits of each column."),
    ] = None,
    settings: options.Settings = None,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    format_: options.Format = None,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
) -> None:
    """Run the examples and properties that stand in rulesets, and list what no example reaches."""
    kind = chosen_format(format_, None, ["text", "json"])
    places = library(folders or [], on)
    files = options.ruleset_files(targets, places)
    if against:
        if len(files) != 1:
            raise VoorschriftError(f"--against takes one ruleset, not {len(files)}; name it, as in gate@2017")
        program = load(read_source(files[0]), places)
        _hold_against(
            Ruleset(program), against, tolerance, Reading(sheet, decimal, [program]), settings, seed, kind
        )
    if tolerance or settings or sheet or decimal:
        raise VoorschriftError("--tolerance, --set, --sheet and --decimal go with --against FILE")
    from voorschrift.revision.properties import run_properties  # hypothesis is slow to import

    data: dict[str, list[dict[str, Any]]] = {"examples": [], "properties": [], "unreached": []}
    status = 0
    for path in files:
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


def _hold_against(
    rules: Ruleset,
    path: Path,
    tolerance: str | None,
    reading: Reading,
    settings: list[str] | None,
    seed: int,
    kind: str,
) -> NoReturn:
    from voorschrift.reports.text.against import confrontation_data, confrontation_text
    from voorschrift.revision.against import confront, parse_tolerance

    share = None if tolerance is None else parse_tolerance(tolerance)
    held = confront(rules, path, share, reading, options.assignments(settings), seed=seed)
    deliver(json_text(confrontation_data(held)) if kind == "json" else confrontation_text(held), None)
    raise typer.Exit(1 if len(held.differing) else 0)
