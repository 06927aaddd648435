"""The values that a new design starts with: those of an example in the ruleset."""

from collections.abc import Iterator
from pathlib import Path

from voorschrift.revision.examples import example_folder, given_values
from voorschrift_dsl.text.textfile import read_bytes
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.program import Program


def sample_design(program: Program) -> tuple[dict[str, Data], dict[str, bytes]]:
    """The values, and the files that they name."""
    example = _fullest_example(program)
    files: dict[str, bytes] = {}

    def localised(value: Data) -> Data:
        """A file that the example reads goes along."""
        if isinstance(value, dict):
            return {key: localised(part) for key, part in value.items()}
        if isinstance(value, list):
            return [localised(item) for item in value]
        if example and isinstance(value, str) and Path(value).suffix:
            home = example_folder(example).resolve()
            if (source := (home / value).resolve()).is_file() and source.is_relative_to(home):
                files[source.name] = read_bytes(source)
                return source.name
        return value

    return {key: localised(x) for key, x in given_values(example).items()} if example else {}, files


def _fullest_example(program: Program) -> s.Example | None:
    """The first of the examples that leave the fewest required inputs out."""
    required = {key for key, symbol in program.design_inputs.items() if symbol.slot and symbol.slot.required}
    own = [symbol.declared(s.Example) for symbol in program.root.of_kind(s.Example)]
    examples = own + program.root.inherited_examples
    return min(examples, key=lambda example: len(required - set(_given_inputs(example))), default=None)


def _given_inputs(example: s.Example) -> Iterator[str]:
    for given in example.givens:
        yield from (given.name.text, given.name.text.partition(".")[0])
