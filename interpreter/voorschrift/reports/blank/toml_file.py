"""A blank design as TOML: what must be given, then a line for each input that may be."""

import json
import re
from collections.abc import Mapping

from voorschrift.reports.blank.inputs import description, first_values, plain_default
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.program import Program

_COMMENT_COLUMN = 36


def blank_toml(program: Program, sample: Mapping[str, Data], language: Language) -> str:
    say = language.say
    head = [say("A design for {ruleset}. Replace these made-up values by your own.", ruleset=program.name)]
    head.append(
        say("A number is in the unit shown, or is a text with its unit: {example}.", example='"120 kN/m"')
    )
    for name in program.unit_parameters:
        head.append(say("[{name}] is one unit of your choice: give it with each value.", name=name))
    given, optional = [], []
    for key, symbol in program.design_inputs.items():
        assert symbol.slot
        about, values = description(symbol.slot, language), first_values(key, symbol.slot, sample)
        given += [_line(f"{_key(name)} = {toml_value(x, top=True)}", about) for name, x in values.items()]
        if not values:
            default = plain_default(symbol.slot)
            optional.append(_line(f"# {_key(key)} = {'' if default is None else toml_value(default)}", about))
    parts = [[f"# {line}" for line in head], given]
    parts += [[f"# {say('Optional, with the value that holds otherwise')}:", *optional]] if optional else []
    return "\n\n".join("\n".join(lines) for lines in parts if lines).replace("\n\n\n", "\n\n").strip() + "\n"


def _line(text: str, about: str) -> str:
    about = " ".join(about.split())
    if not about:
        return text.rstrip()
    return f"{text:<{_COMMENT_COLUMN}}# {about}" if len(text) < _COMMENT_COLUMN else f"\n# {about}\n{text}\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_]+", name) else json.dumps(name, ensure_ascii=False)


def toml_value(value: Data, *, top: bool = False) -> str:
    match value:
        case dict():
            return (
                "{ " + ", ".join(f"{_key(name)} = {toml_value(part)}" for name, part in value.items()) + " }"
            )
        case list() if top and any(isinstance(item, dict) for item in value):
            return "[\n" + "".join(f"  {toml_value(item)},\n" for item in value) + "]"
        case list():
            return f"[{', '.join(map(toml_value, value))}]"
        case float() if len(repr(value)) > 12 and 0 < value < 1 and 1 / round(1 / value) == value:
            return f'"1/{round(1 / value)}"'
        case float():
            return repr(value).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False)
