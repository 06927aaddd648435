"""`new`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from voorschrift.cli import options
from voorschrift.cli.output import show, write_whole
from voorschrift.reports.blank.toml_file import blank_toml
from voorschrift.reports.wording.language import Language
from voorschrift.revision.examples import example_folder, given_values
from voorschrift.ruleset import load
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import printable
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.program import Program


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
    example = _fullest_example(program)
    files: dict[Path, bytes] = {}

    def localised(value: Data) -> Data:
        """A file that the example reads goes along."""
        if isinstance(value, dict):
            return {key: localised(part) for key, part in value.items()}
        if isinstance(value, list):
            return [localised(item) for item in value]
        if example and isinstance(value, str) and Path(value).suffix:
            home = example_folder(example).resolve()
            if (source := (home / value).resolve()).is_file() and source.is_relative_to(home):
                files[folder / source.name] = source.read_bytes()
                return source.name
        return value

    sample = {key: localised(value) for key, value in given_values(example).items()} if example else {}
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


def _fullest_example(program: Program) -> s.Example | None:
    """The first of the examples that leave the fewest required inputs out."""
    required = {key for key, symbol in program.design_inputs.items() if symbol.slot and symbol.slot.required}
    own = [symbol.declared(s.Example) for symbol in program.root.of_kind(s.Example)]
    examples = own + program.root.inherited_examples
    return min(examples, key=lambda example: len(required - set(_given_inputs(example))), default=None)


def _given_inputs(example: s.Example) -> Iterator[str]:
    for given in example.givens:
        yield from (given.name.text, given.name.text.partition(".")[0])
