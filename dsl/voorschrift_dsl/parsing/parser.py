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
from voorschrift_dsl.parsing.errors import syntax_error
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostics, RulesetError
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.tree.syntax import Attributes, Declaration, Header, Unparsed, Word

_DECLARATION_START = re.compile(r"^[^\s#|)\]}]", re.MULTILINE)
_CODE = re.compile(r"^[^\S\n]*([^\s#])", re.MULTILINE)
_DECLARED_NAME = re.compile(
    r"(?:replace\s+)?(?!(?:correlate|replace|unchecked|chapter)\b)(?:use\s+\S+\s+as|\w+)\s+([^\W\d]\w*)"
)
_TRIAL = re.compile(r"((replace|remove)\s+)?(example|property)\b")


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
            diagnostics.append(syntax_error(error, span, _spellings()))
        except RulesetError as error:
            diagnostics += error.diagnostics
        if named := _DECLARED_NAME.match(source.text, span.start, span.end):
            name = Word(Span(source, *named.span(1)), named[1])
            declarations.append(Unparsed(span, name, Attributes(span)))
    return declarations


def _spellings() -> dict[str, str]:
    """The text of each terminal that is one word or one sign."""
    patterns = {terminal.name: terminal.pattern for terminal in lark_parser().terminals}
    words = {name: re.match(r"([a-z]+)(?:\\b|\(\?=)", x.value) for name, x in patterns.items()}
    signs = {name: x.value for name, x in patterns.items() if isinstance(x, PatternStr)}
    return signs | {name: word[1] for name, word in words.items() if word}
