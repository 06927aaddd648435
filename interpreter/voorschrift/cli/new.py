"""`new`."""

from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import show, write_whole
from voorschrift.reports.blank.sample import sample_design
from voorschrift.reports.blank.toml_file import blank_toml
from voorschrift.reports.wording.language import Language
from voorschrift.ruleset import load
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import printable


def new(
    ruleset: options.RulesetName,
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write it.")] = Path(),
    folders: options.Folders = None,
    on: options.On = None,
    format_: Annotated[
        str, typer.Option("--format", metavar="toml|xlsx", help="One design, or a table.")
    ] = "toml",
    language: options.Lang = options.LanguageCode.en,
) -> None:
    """Write a design file or a workbook that runs as it is."""
    if format_ not in ("toml", "xlsx"):
        raise VoorschriftError(f"`new` writes toml or xlsx, not `{format_}`")
    program = load(ruleset, rulesets=folders or [], on=on).program
    sample, named = sample_design(program)
    files = {folder / name: content for name, content in named.items()}
    design = folder / f"{program.name.partition('@')[0]}.{format_}"
    if format_ == "xlsx":
        from voorschrift.reports.blank.workbook import blank_workbook

        files[design] = blank_workbook(program, sample, Language(language.value))
    else:
        files[design] = blank_toml(program, sample, Language(language.value)).encode()
    for path, content in files.items():
        if path.exists() and (path == design or not path.is_file() or path.read_bytes() != content):
            raise VoorschriftError(f"{path}: exists already; remove it, or name another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise VoorschriftError(f"{folder}: cannot be made: {error.strerror}") from None
    for path, content in files.items():
        write_whole(path, content)
    show(printable(str(design)))
    show(printable(f"Check it with: voorschrift check {ruleset} {design}"), err=True)
