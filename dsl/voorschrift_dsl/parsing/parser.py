"""Text to declarations. Each is parsed alone, so one syntax error does not hide the next."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from lark import Lark, UnexpectedCharacters, UnexpectedToken
from lark.lexer import PatternRE, PatternStr, TerminalDef
from platformdirs import user_cache_path

from voorschrift_dsl import limits
from voorschrift_dsl.parsing.builder import Builder
from voorschrift_dsl.parsing.errors import syntax_error
from voorschrift_dsl.parsing.kept_trees import GRAMMAR, PlainTree, plain_tree, read_trees, write_trees
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import Diagnostics, RulesetError
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.tree.syntax import Attributes, Declaration, Header, Unparsed, Word

_DECLARATION_START = re.compile(r"^[^\s#|)\]}]", re.MULTILINE)
_CODE = re.compile(r"^[^\S\n]*([^\s#])", re.MULTILINE)
_DECLARED_NAME = re.compile(
    r"(?:replace\s+)?(?!(?:correlate|replace|unchecked|chapter)\b)(?:use\s+\S+\s+as|\w+)\s+([^\W\d]\w*)"
)
_WORTH_KEEPING = 3_000  # characters that had to be parsed
_TRIAL = re.compile(r"((replace|remove)\s+)?(example|property)\b")


def _whole_words(terminal: TerminalDef) -> None:
    # Without this, `a orange` would read as `a or ange`.
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isalpha():
        terminal.pattern = PatternRE(terminal.pattern.value + r"\b")
        terminal.priority = 2


@cache
def lark_parser() -> Lark:
    options = {"parser": "lalr", "propagate_positions": True, "edit_terminals": _whole_words}
    try:
        # Building the parse table takes longer than checking a design.
        return Lark(
            GRAMMAR, cache=str(user_cache_path("voorschrift", ensure_exists=True) / "parser"), **options
        )
    except OSError:
        return Lark(GRAMMAR, **options)


@lru_cache(maxsize=limits.DECLARATIONS)
def _parse_tree(text: str) -> PlainTree:
    """An edit changes one declaration, so an editor pays for parsing only that one."""
    return plain_tree(lark_parser().parse(text))


def declaration_spans(source: Source) -> Iterator[Span]:
    """The stretches of text that each hold one declaration, with the comments that follow it."""
    starts = [match.start() for match in _DECLARATION_START.finditer(source.text)]
    if stray := _CODE.search(source.text, 0, starts[0] if starts else len(source.text)):
        starts.insert(0, stray.start(1))
    for start, end in zip(starts, [*starts[1:], len(source.text)], strict=False):
        yield Span(source, start, end)


def parse_header(source: Source) -> Header | None:
    spans = [span for span in declaration_spans(source) if span.text.startswith("ruleset")]
    return next((d for d in _parse(source, spans, Diagnostics(), {}) if isinstance(d, Header)), None)


@deep
def parse(source: Source, diagnostics: Diagnostics, *, with_trials: bool = True) -> list[Declaration]:
    spans = [span for span in declaration_spans(source) if with_trials or not _TRIAL.match(span.text)]
    if not source.path or len(source.text) < _WORTH_KEEPING:
        return _parse(source, spans, diagnostics, {})
    trees = read_trees(source.path)
    unknown = [span.text for span in spans if span.text not in trees]
    declarations = _parse(source, spans, diagnostics, trees)
    if sum(len(text) for text in unknown if text in trees) >= _WORTH_KEEPING:
        present = {span.text for span in declaration_spans(source)}
        write_trees(source.path, {text: tree for text, tree in trees.items() if text in present})
    return declarations


def _parse(
    source: Source, spans: Iterable[Span], diagnostics: Diagnostics, trees: dict[str, PlainTree]
) -> list[Declaration]:
    """Adds to `trees` those that it lacks."""
    declarations: list[Declaration] = []
    for span in spans:
        try:
            if (text := span.text) not in trees:
                trees[text] = _parse_tree(text)
            declaration = Builder(source, span.start).build(trees[text])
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
