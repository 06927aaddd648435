"""What is wrong with a declaration that does not parse, in the author's terms."""

import re

from lark import UnexpectedCharacters, UnexpectedToken

from voorschrift_dsl.text.diagnostics import Diagnostic
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree.units import UnitError, parse_unit

_FOUND = re.compile(r"\w+|\S")
_TERMINAL_NAMES = {
    **{"NAME": "a name", "STRING": 'a "text"', "NUMBER": "a number", "UNIT": "a [unit]"},
    **{"DATE": "a date", "RULESET": "a ruleset as name@version", "_ROW_END": "`|` at the end of the row"},
}
_FOREIGN_HABITS = {
    "**": "write a power with `^`",
    "&&": "write `and`",
    "||": "write `or`",
    "<>": "write `!=`",
    "//": "a comment starts with `#`",
    "=<": "write `<=`",
    "=>": "write `>=`",
}
_ATTRIBUTES = {
    *("label", "note", "why", "assumes", "ref", "range", "default", "optional", "result", "costly", "when"),
    *("valid", "standing", "symbol", "formerly", "empirical", "detail"),
}
# By the word that starts the line.
_FORMS = {
    "ruleset": "ruleset NAME@VERSION",
    "source": 'source ID "title"',
    "use": "use NAME@VERSION as ALIAS",
    "chapter": 'chapter "5.2" "Title" nl "Titel"',
    "choice": 'choice NAME = A | B | "any text"',
    "input": "input NAME [unit]` or `input NAME: TYPE",
    "let": "let NAME [unit] = FORMULA",
    "random": "random NAME [unit] ~ DISTRIBUTION",
    "fn": "fn NAME(a [unit], b: TYPE) [unit] = FORMULA",
    "table": "table NAME(key: TYPE)` and then rows such as `| key | value [unit] |",
    **{word: f"{word} NAME: CONDITION" for word in ("scope", "require")},
    "check": "check NAME: CONDITION` or `check NAME for x in LIST: CONDITION",
    "unchecked": 'unchecked NAME "What is left out" nl "Wat ontbreekt"',
    **{word: f'{word} "text" nl "tekst"' for word in ("label", "note", "why", "assumes")},
    "ref": 'ref SOURCE "clause"',
    "range": "range LOWEST .. HIGHEST",
    "valid": "valid from 2017-07-01 until 2023-12-31",
    "standing": "standing law",
    "symbol": 'symbol "M_{Rd}"',
    "formerly": "formerly OLD_NAME",
    "empirical": "empirical f_ck [MPa], d [mm]",
}
_MISTAKEN_ATTRIBUTES = {
    "unit": "the unit follows the name, as in `input h [m]`",
    **dict.fromkeys(("min", "max", "minimum", "maximum"), "write `range LOWEST .. HIGHEST`"),
    **dict.fromkeys(("description", "title", "name"), 'write `label "text"`'),
    **dict.fromkeys(("source", "cite"), 'write `ref SOURCE "clause"`'),
    "if": "write `when CONDITION`",
    "nl": 'the Dutch follows the English, as in `label "text" nl "tekst"`',
}
_FIRST_WORD = re.compile(r"\s*(?:replace\s+)?(\w*)")


def syntax_error(
    error: UnexpectedToken | UnexpectedCharacters, declaration: Span, spellings: dict[str, str]
) -> Diagnostic:
    """`spellings` has the text of each terminal that is a word or a sign."""
    source = declaration.source
    accepted: set[str] = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    is_cut = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    offset = error.token.end_pos if isinstance(error, UnexpectedToken) and is_cut else error.pos_in_stream
    at = declaration.start + (offset or 0)
    before, after = source.text[declaration.start : at], source.text[at : declaration.end]
    expected = _expected(before, accepted, spellings)
    if is_cut:
        return Diagnostic(Span(source, at, at + 1), "this declaration ends too soon", (), expected)
    match = _FOUND.match(source.text, at)
    found = match[0] if match else source.text[at]
    span = Span(source, at, at + len(found))
    keywords = [word for name in accepted if (word := spellings.get(name, "")).isalpha()]
    if not before:
        hint = suggestion(found, keywords) or "a line that goes on from the one above must be indented"
        return Diagnostic(span, f"a declaration cannot start with `{found}`", (), hint)
    if found in ("symbol", "formerly") and found in keywords:  # the word is right, but not what follows it
        return Diagnostic(span, f"cannot read this `{found}`", (), f"write `{_FORMS[found]}`")
    if found.isidentifier() and "label" in keywords and not before.rpartition("\n")[2].strip():
        others = "attributes are words such as `label`, `ref` and `note`; a declaration starts in column 0"
        hint = _MISTAKEN_ATTRIBUTES.get(found) or suggestion(found, keywords) or others
        return Diagnostic(span, f"`{found}` is not an attribute", (), hint)
    shown = found if found.isprintable() else found.encode("unicode_escape").decode()
    advice = _advice(before, after, found, accepted) or _advice_on_form(before, after, found)
    hint = advice or (len(found) > 3 and suggestion(found, keywords)) or expected
    return Diagnostic(span, f"unexpected `{shown}`", (), hint)


def _advice(before: str, after: str, found: str, accepted: set[str]) -> str | None:
    for habit, advice in _FOREIGN_HABITS.items():
        if after.startswith(habit) or (before[-1:] + after).startswith(habit):
            return advice
    if found == '"':
        return None if after.split("\n")[0].count('"') > 1 else "this text is not closed on its line"
    if found == "=" and accepted & {"COMPARE", "WHERE"}:
        return "to compare, write `==`"
    if found == "," and before[-1:].isdigit() and after[1:2].isdigit():
        return "write a decimal point"
    if re.search(r"\b[0-9.]+ *\Z", before) and _is_unit(found):
        return f"a unit stands in brackets, as in `[{found}]`; to multiply, write `*`"
    if found == "." and after[1:2].isdigit():
        return "write a digit before the point"
    if found in "*/^" and re.search(r"\bwith\b", before):
        return "put brackets round the `with` part"
    return None


def _advice_on_form(before: str, after: str, found: str) -> str | None:
    line, keyword = before.rpartition("\n")[2], _first_word(before)
    rest = after.partition("\n")[0].partition("=")[0].strip("(): ")
    if keyword == "choice" and "=" in before and _first_word(line) not in _ATTRIBUTES:
        if found == ",":
            return "part the members with `|`"
        return 'a member that is not a plain name stands in quotes, as in `"AZ 18-700"`'
    if re.fullmatch(r"(replace\s+)?(input|let|random)\s+\w+\s*", line) and _is_unit(rest):
        return f"a unit stands in square brackets: `[{rest}]`"
    if keyword == "input" and found == "=" and "\n" not in before:
        return "an input gets its value from a design: write `default VALUE` on a line below, or use `let`"
    if line.lstrip().startswith("|") and re.search(r"^\s*\|.*[^|\s]\s*\n[^\n]*\Z", before, re.MULTILINE):
        return "the row above must end with `|`"
    if keyword == "record" and found == "=":
        return "a field gets its value from a design: write `default VALUE` on a line below"
    if re.search(r":\s*list\s*\Z", line):
        return "write `list of TYPE` or `list of [unit]`"
    return None


def _is_unit(text: str) -> bool:
    try:
        return bool(parse_unit(text).terms)
    except UnitError:
        return False


def _first_word(text: str) -> str:
    match = _FIRST_WORD.match(text)
    return match[1] if match else ""


def _expected(before: str, accepted: set[str], spellings: dict[str, str]) -> str:
    if {"NUMBER", "LPAR"} <= accepted:
        return "expected a value"
    is_in_formula = bool(accepted & {"PLUS", "WHERE"})
    last_line = before.rstrip().rpartition("\n")[2]
    form = _FORMS.get(_first_word(last_line))
    if form and (not is_in_formula or _first_word(last_line) == "range"):
        return f"write `{form}`"
    if is_in_formula:
        accepted = accepted & {"RPAR", "RSQB", "RBRACE", "COMMA", "COLON", "THEN", "ELSE", "_ROW_END", "$END"}
    wanted = ["an operator"] if is_in_formula else []
    for name in sorted(accepted - {"$END"}):
        if spellings.get(name) not in _ATTRIBUTES:
            wanted.append(_TERMINAL_NAMES.get(name) or f"`{spellings.get(name, name)}`")
    return f"expected {listing(wanted + ['the end of the line'] * ('$END' in accepted), 'or')}"
