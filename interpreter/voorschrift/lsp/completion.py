"""What can be written at a place. The declaration there is usually unfinished, so this goes by its text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from voorschrift.library import library
from voorschrift_dsl.checker.builtins import BUILTINS
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.loading.loader import prelude_names
from voorschrift_dsl.parsing.parser import declaration_spans
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import quoted
from voorschrift_dsl.tree.program import Module, Program
from voorschrift_dsl.tree.types import NUMBER, UNKNOWN, Choice, ListOf, Record, Type, caption
from voorschrift_dsl.tree.units import KNOWN_UNITS

DECLARATION_WORDS = (
    *("ruleset", "source", "use", "unit", "choice", "record", "input", "let", "random", "correlate", "fn"),
    *("table", "check", "scope", "require", "example", "property", "replace", "remove"),
    *("chapter", "unchecked"),
)
_ATTRIBUTE_WORDS = (
    *("label", "note", "why", "ref", "assumes", "range", "default", "optional", "result", "when"),
    *("given", "expect", "draw", "standing", "valid", "symbol", "formerly", "empirical", "detail"),
)
_FORMULA_WORDS = (
    "if",
    "then",
    "else",
    "and",
    "or",
    "not",
    "for",
    "in",
    "with",
    "where",
    "solve",
    "true",
    "false",
)
_IN_UNIT = re.compile(r"(?:[0-9)]|\b(?:input|let|random|of|empirical)\s+\w*|[(,|]\s*\w+)\s*\[[^\]]*$")
_IN_TEXT_OR_COMMENT = re.compile(r'(?:[^"#]|"(?:\\.|[^"\\])*")*(?:#|"(?:\\.|[^"\\])*$)')


@dataclass(frozen=True)
class Candidate:
    text: str
    kind: str  # the keyword of its declaration, or `keyword`, `member`, `field` or `builtin`
    detail: str = ""
    label: str = ""


def candidates(program: Program, offset: int) -> list[Candidate]:
    text = program.root.source.text
    line = text[text.rfind("\n", 0, offset) + 1 : offset]
    if _IN_TEXT_OR_COMMENT.match(line):
        return []
    if re.fullmatch(r"replace\s+\w*", line):
        return [Candidate(word, "keyword") for word in (*DECLARATION_WORDS, s.ReplacedRows.keyword)]
    if re.fullmatch(r"(remove\s+)?\w*", line):
        return [Candidate(word, "keyword") for word in DECLARATION_WORDS]
    if re.search(r"(^use|\bamends(\s+\S+,)*)\s+[\w@.-]*$", line):
        return [
            Candidate(str(each), "ruleset") for each in library().editions(None, program.root.source.path)
        ]
    if re.fullmatch(r"\s+standing\s+\w*", line):
        return [Candidate(word, "keyword") for word in s.STANDINGS]
    if _IN_UNIT.search(line):
        return [Candidate(name, "unit") for name in [*program.unit_parameters, "kNm", *KNOWN_UNITS]]
    start = max(
        (span.start for span in declaration_spans(program.root.source) if span.start <= offset), default=0
    )
    local = _locals(text[start:offset], program)
    if path := re.search(r"([^\W\d][\w.]*?)(\([^()]*\))?\.\w*$", line):
        return list(_after_a_dot(path[1], bool(path[2]), program, local))
    words = [*(_ATTRIBUTE_WORDS if re.fullmatch(r"\s+\w*", line) else ()), *_FORMULA_WORDS]
    words += ["otherwise"] if line.lstrip().startswith("|") else []
    found = [
        *(Candidate(name, "input") for name in local),
        *_declared(program.root),
        *(
            Candidate(name if name.isidentifier() else quoted(name), "member", choice.name)
            for name, choice in Namespace(program.root, program).members.items()
        ),
        *(Candidate(name, "builtin", builtin.usage) for name, builtin in BUILTINS.items()),
        *(Candidate(name, "builtin") for name in [*prelude_names(), "boolean", "integer"]),
        *(Candidate(word, "keyword") for word in words),
    ]
    return list({each.text: each for each in reversed(found)}.values())


def _declared(module: Module) -> Iterator[Candidate]:
    for symbol in module.symbols.values():
        declaration = symbol.declaration
        if not isinstance(declaration, s.Trial | s.Correlation | s.Unchecked):
            detail = "" if symbol.type is UNKNOWN else caption(symbol.type)
            yield Candidate(declaration.key, declaration.keyword, detail, symbol.label())


def _locals(declaration: str, program: Program) -> dict[str, Type]:
    """Parameters and loop variables so far, with a type where a plain name gives it."""
    found: dict[str, Type] = {}
    if signature := re.match(r"(?:replace\s+)?fn\s+\w+\s*\(([^)]*)", declaration):
        for name, written in re.findall(r"(?:^|,)\s*(\w+)(?:\s*:\s*([\w.]+))?", signature[1]):
            found[name] = _type_of(written, program, {}) if written else UNKNOWN
    loops = re.findall(r"\b(?:for|solve)\s+(\w+)(?:\s+at\s+(\w+))?\s+in\s+([\w.]*)", declaration)
    keyed = [(s.ITEM, "", items) for items in re.findall(r"([\w.]*)\s*,\s*by\s*=", declaration)]
    for name, position, items in loops + keyed:
        if position:
            found[position] = NUMBER
        whole = _type_of(items, program, found)
        found[name] = whole.item if isinstance(whole, ListOf) else UNKNOWN
    return found


def _type_of(path: str, program: Program, local: dict[str, Type]) -> Type:
    if path in local:
        return local[path]
    if symbol := Namespace(program.root, program).find(path, s.Declaration):
        return symbol.type
    start, _, name = path.rpartition(".")
    record = _type_of(start, program, local) if start else UNKNOWN
    return record.fields[name].type if isinstance(record, Record) and name in record.fields else UNKNOWN


def _after_a_dot(path: str, called: bool, program: Program, local: dict[str, Type]) -> Iterator[Candidate]:
    if module := program.root.reach(path + ".")[0]:
        yield from _declared(module)
    type_ = _type_of(path, program, local)
    type_ = type_.item if called and isinstance(type_, ListOf) else type_
    if isinstance(type_, Record):
        yield from (Candidate(name, "field", caption(slot.type)) for name, slot in type_.fields.items())
    elif isinstance(type_, Choice):
        yield from (
            Candidate(member, "member", type_.name) for member in type_.members if member.isidentifier()
        )
