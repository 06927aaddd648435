"""`diff`."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import chosen_format, deliver, show
from voorschrift.cli.progress import progress_bar
from voorschrift.library import library
from voorschrift.reports import writers
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.loading import loader
from voorschrift_dsl.loading.library import Library
from voorschrift_dsl.text.diagnostics import RulesetError, VoorschriftError
from voorschrift_dsl.text.source import Source, printable

_NO_FILE = {"/dev/null", "nul", os.devnull}  # what git passes for a file that is added or deleted
_NOTHING = "ruleset nothing@0"


def diff(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="OLD NEW", help="Each name@version, name, or a file. With --git: files or folders."
        ),
    ] = None,
    revision: Annotated[
        str | None,
        typer.Option("--git", metavar="REVISION", help="Compare all rulesets with this revision in git."),
    ] = None,
    designs: Annotated[
        list[Path] | None,
        typer.Option(
            "--designs", metavar="FILE", help="Run both versions on these designs. May be repeated."
        ),
    ] = None,
    settings: options.Settings = None,
    search: Annotated[
        bool,
        typer.Option("--search/--no-search", help="Without designs, prove whether verdicts can differ."),
    ] = True,
    time_limit: Annotated[
        float, typer.Option("--time-limit", min=0, metavar="SECONDS", help="For the proof and the search.")
    ] = 30,
    format_: options.Format = None,
    output: options.Output = None,
    language: options.Lang = options.LanguageCode.en,
    folders: options.Folders = None,
    on: options.On = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 0,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    template: options.Template = None,
) -> None:
    """Compare the meaning of two rulesets, and find the designs that flip. Exit status 1 if it differs."""
    from voorschrift.reports.diff import FORMATS, rendered
    from voorschrift.reports.diff.tree import TREE_FORMATS, rendered_tree
    from voorschrift.reports.table import TABLE_FORMATS
    from voorschrift.revision.comparison import compare
    from voorschrift.revision.tree_comparison import compare_trees
    from voorschrift.revision.trees import trees

    places = library(folders or [], on)
    kind = chosen_format(format_, output, FORMATS if revision is None else TREE_FORMATS)
    writers.verify(kind, template)
    if kind == "xlsx" and not (designs or settings):
        raise VoorschriftError("a workbook has a row for each design, so it needs --designs; or write csv")
    if revision is None and len(names or []) != 2:
        raise VoorschriftError("name two rulesets, OLD and NEW; or give --git REVISION")
    with progress_bar() as progress:
        compared = partial(
            compare,
            designs=designs or None,
            search=search and kind not in TABLE_FORMATS,
            time_limit=time_limit,
            set=options.assignments(settings),
            seed=seed,
            jobs=jobs,
            progress=progress,
            sheet=sheet,
            decimal_mark=decimal,
        )
        content: str | Iterable[bytes]
        if revision is None:
            before, after = (_source(name, places) for name in names or [])
            comparison = compared(_loaded(before, after, places), _loaded(after, before, places))
            content, status = (
                rendered(comparison, kind, language.value, template),
                1 if comparison.diff.changes else 0,
            )
            errors = []
        else:
            paths = [Path(name) for name in names or []]
            with trees(revision, _folder_in_repository(paths), places) as (old, new):
                found = compare_trees(revision, old, new, paths, compared)
                content, status, errors = rendered_tree(found, kind), 1 if found.revised else 0, found.errors
    for error in errors:
        options.complain(error)
    deliver(content, output)
    raise typer.Exit(2 if errors else status)


def _folder_in_repository(paths: list[Path]) -> Path:
    first = paths[0].resolve() if paths else Path.cwd()
    return next(folder for folder in (first, *first.parents) if folder.is_dir())


def _source(reference: str, places: Library) -> Source:
    if reference.lower() in _NO_FILE:
        return loader.text_source(_NOTHING, reference)
    return loader.read_source(loader.locate(reference, places))


def _loaded(source: Source, other: Source, places: Library) -> Ruleset:
    """git puts an old version in a temporary folder, away from the rulesets that it uses and amends."""
    try:
        return Ruleset(loader.load(source, places))
    except RulesetError as error:
        if not (source.path and other.path) or source.path.resolve().parent == other.path.resolve().parent:
            raise
        program = loader.analyse(replace(source, path=other.path), places)
        if program.diagnostics.errors:
            raise error from None
    show(
        printable(f"note: the rulesets that {source.name} builds on are taken from beside {other.name}"),
        err=True,
    )
    return Ruleset(program)
