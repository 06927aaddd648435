"""Text to declarations. Each is parsed alone, so one syntax error does not hide the next."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken
from lark.lexer import PatternRE, PatternStr, TerminalDef
from platformdirs import user_cache_path

from voorschrift_dsl import limits
from voorschrift_dsl.parsing.builder import Builder
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostic, Diagnostics, RulesetError
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree.syntax import Attributes, Declaration, Header, Unparsed, Word
from voorschrift_dsl.tree.units import KNOWN_UNITS

_DECLARATION_START = re.compile(r"^[^\s#|)\]}]", re.MULTILINE)
_CODE = re.compile(r"^[^\S\n]*([^\s#])", re.MULTILINE)
_DECLARED_NAME = re.compile(
    r"(?:replace\s+)?(?!(?:correlate|replace|unchecked|chapter)\b)(?:use\s+\S+\s+as|\w+)\s+([^\W\d]\w*)"
)
_TRIAL = re.compile(r"((replace|remove)\s+)?(example|property)\b")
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


def _whole_words(terminal: TerminalDef) -> None:
    # Without this, `a orange` would read as `a or ange`.
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isalpha():
        terminal.pattern = PatternRE(terminal.pattern.value + r"\b")
        terminal.priority = 2


@cache
def lark_parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    options = {"parser": "lalr", "propagate_positions": True, "edit_terminals": _whole_words}
    try:
        # Building the parse table takes longer than checking a design.
        return Lark(
            grammar, cache=str(user_cache_path("voorschrift", ensure_exists=True) / "parser"), **options
        )
    except OSError:
        return Lark(grammar, **options)


@lru_cache(maxsize=limits.DECLARATIONS)
def _parse_tree(text: str) -> Tree[Token]:
    """An edit changes one declaration, so an editor pays for parsing only that one."""
    return lark_parser().parse(text)


def declaration_spans(source: Source) -> Iterator[Span]:
    """The stretches of text that each hold one declaration, with the comments that follow it."""
    starts = [match.start() for match in _DECLARATION_START.finditer(source.text)]
    if stray := _CODE.search(source.text, 0, starts[0] if starts else len(source.text)):
        starts.insert(0, stray.start(1))
    for start, end in zip(starts, [*starts[1:], len(source.text)], strict=False):
        yield Span(source, start, end)


def parse_header(source: Source) -> Header | None:
    spans = [span for span in declaration_spans(source) if span.text.startswith("ruleset")]
    return next((d for d in _parse(source, spans, Diagnostics()) if isinstance(d, Header)), None)


@deep
def parse(source: Source, diagnostics: Diagnostics, *, with_trials: bool = True) -> list[Declaration]:
    spans = [span for span in declaration_spans(source) if with_trials or not _TRIAL.match(span.text)]
    return _parse(source, spans, diagnostics)


def _parse(source: Source, spans: Iterable[Span], diagnostics: Diagnostics) -> list[Declaration]:
    declarations: list[Declaration] = []
    for span in spans:
        try:
            declaration = Builder(source, span.start).build(_parse_tree(span.text))
            declaration.span = Span(source, span.start, declaration.span.end)
            declarations.append(declaration)
            continue
        except (UnexpectedToken, UnexpectedCharacters) as error:
            diagnostics.append(_syntax_error(error, span))
        except RulesetError as error:
            diagnostics += error.diagnostics
        if named := _DECLARED_NAME.match(source.text, span.start, span.end):
            name = Word(Span(source, *named.span(1)), named[1])
            declarations.append(Unparsed(span, name, Attributes(span)))
    return declarations


def _syntax_error(error: UnexpectedToken | UnexpectedCharacters, declaration: Span) -> Diagnostic:
    source = declaration.source
    accepted: set[str] = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        end = declaration.start + (error.token.end_pos or 0)
        return Diagnostic(
            Span(source, end, end + 1), "this declaration ends too soon", (), _expected(accepted)
        )
    at = declaration.start + (error.pos_in_stream or 0)
    match = _FOUND.match(source.text, at)
    found = match[0] if match else source.text[at]
    span = Span(source, at, at + len(found))
    keywords = [word for name in accepted if (word := _spelling(name)).isalpha()]
    if at == declaration.start:
        hint = suggestion(found, keywords) or "a line that goes on from the one above must be indented"
        return Diagnostic(span, f"a declaration cannot start with `{found}`", (), hint)
    shown = found if found.isprintable() else found.encode("unicode_escape").decode()
    advice = _advice(source.text[declaration.start : at], source.text[at : declaration.end], found, accepted)
    return Diagnostic(
        span, f"unexpected `{shown}`", (), advice or suggestion(found, keywords) or _expected(accepted)
    )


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
    if re.search(r"\b[0-9.]+ *\Z", before) and found in (*KNOWN_UNITS, "kNm"):
        return f"a unit stands in brackets, as in `[{found}]`; to multiply, write `*`"
    if found == "." and after[1:2].isdigit():
        return "write a digit before the point"
    if found in "*/^" and re.search(r"\bwith\b", before):
        return "put brackets round the `with` part"
    return None


def _spelling(terminal: str) -> str:
    if terminal == "$END" or terminal in _TERMINAL_NAMES:
        return ""
    if terminal in ("_SYMBOL", "_FORMERLY"):
        return terminal[1:].lower()
    return lark_parser().get_terminal(terminal).pattern.value.removesuffix(r"\b")


def _expected(accepted: set[str]) -> str:
    if {"NUMBER", "LPAR"} <= accepted:
        return "expected a value"
    wanted = []
    if accepted & {"PLUS", "WHERE"}:
        wanted.append("an operator")
        accepted = accepted & {"RPAR", "RSQB", "RBRACE", "COMMA", "COLON", "THEN", "ELSE", "_ROW_END", "$END"}
    for name in sorted(accepted - {"$END"}):
        wanted.append(_TERMINAL_NAMES.get(name) or f"`{_spelling(name)}`")
    if "$END" in accepted:
        wanted.append("the end of the declaration")
    return f"expected {listing(wanted, 'or')}"
