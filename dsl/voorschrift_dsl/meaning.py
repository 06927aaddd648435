"""What a ruleset means, apart from its layout and wording, and the digest of that."""

import hashlib
from fractions import Fraction

from voorschrift_dsl import syntax as s
from voorschrift_dsl.program import Program
from voorschrift_dsl.units import parse_unit

_WORDING = {"label", "note", "why", "ref", "assumes", "result", "replaces"}
_WITHOUT_MEANING = (s.SourceTitle, s.Trial, s.Use)


def digest(program: Program) -> str:
    parameters = program.unit_parameters
    rules = sorted(
        repr((symbol.name, _canonical(symbol.declaration, parameters)))
        for symbol in program.symbols()
        if not symbol.module.is_prelude and not isinstance(symbol.declaration, _WITHOUT_MEANING)
    )
    return "sha256:" + hashlib.sha256("\n".join(rules).encode()).hexdigest()


def _canonical(part: object, parameters: list[str]) -> object:
    match part:
        case s.Number():
            unit = parse_unit(part.written_unit.text if part.written_unit else "", parameters)
            return part.text if part.text == "inf" else Fraction(part.text) * unit.scale, unit.dimension
        case s.UnitText():
            unit = parse_unit(part.text, parameters)
            return unit.scale, unit.dimension
        case s.Node():
            names = [name for name in s.written_fields(type(part)) if name not in _WORDING]
            return type(part).__name__, [_canonical(getattr(part, name), parameters) for name in names]
        case list():
            return [_canonical(item, parameters) for item in part]
    return part
