"""The one layout of a ruleset's text."""

from voorschrift_dsl.formatter.comments import Comments
from voorschrift_dsl.formatter.declarations import Declarations
from voorschrift_dsl.formatter.page import laid_out
from voorschrift_dsl.parsing.parser import parse
from voorschrift_dsl.text.diagnostics import Diagnostics, RulesetError, VoorschriftError
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree import syntax as s

_ROUNDS = 10


def formatted(source: Source) -> str:
    """The text in the one layout. It needs sound syntax only, and raises a `RulesetError` without that.

    The result is read back, and refused unless it holds the same tree and the same comments.
    """
    diagnostics = Diagnostics()
    declarations = parse(source, diagnostics)
    if diagnostics.errors:
        raise RulesetError(diagnostics.errors)
    text, content = source.text, _content(source.text, declarations)
    # A comment that moves out of brackets that are dropped may let the lines break otherwise the next time.
    for _ in range(_ROUNDS):
        if (better := _file_text(text, declarations)) == text:
            return text
        text, declarations = better, parse(Source(source.name, better), diagnostics)
        if diagnostics.errors or _content(text, declarations) != content:
            break
    raise VoorschriftError(f"{source.name}: left as it is, since it would not read the same once formatted")


def _file_text(text: str, declarations: list[s.Declaration]) -> str:
    comments = Comments(text)
    lines: list[str] = []
    end, stands_apart = 0, False

    def add(block: str, start: int, apart: bool) -> None:
        lines.extend(([""] if lines and (apart or text.count("\n", end, start) > 1) else []) + [block])

    for declaration in [*declarations, None]:
        start = declaration.span.start if declaration else len(text)
        above = comments.before(start)
        block, block_end = _block(declaration, comments) if declaration else ("", start)
        is_long = "\n" in block or isinstance(declaration, s.Chapter)
        starts = [*(comment.start for comment in above), start]
        # The comments right above a declaration go with it.
        attached = len(above)
        while attached and text.count("\n", above[attached - 1].end, starts[attached]) == 1:
            attached -= 1
        entries = [(x.text, x.start, x.end) for x in above] + (
            [(block, start, block_end)] if declaration else []
        )
        for at, (entry, entry_start, entry_end) in enumerate(entries):
            add(entry, entry_start, (at == 0 and stands_apart) or (at == attached and is_long))
            end = entry_end
        stands_apart = is_long or isinstance(declaration, s.Header)
    return "".join(f"{line}\n" for line in lines)


def _block(declaration: s.Declaration, comments: Comments) -> tuple[str, int]:
    """With the comments that end its last line or are indented right below it; and where those end."""
    block, end = laid_out(Declarations(comments).declaration(declaration)), declaration.span.end
    own = comments.before(end)
    while comments.waiting and comments.waiting[0].is_indented:
        between = comments.code[end : comments.waiting[0].start]
        if between.strip() or between.count("\n") > 1:
            break
        own.append(comments.waiting.popleft())
        end = own[-1].end
    for at, comment in enumerate(own):
        block += f"  {comment.text}" if at == 0 and comment.ends_code else f"\n  {comment.text}"
    return block, end


def _content(text: str, declarations: list[s.Declaration]) -> object:
    return [comment.text for comment in Comments(text).waiting], _flattened(declarations)


def _flattened(declarations: list[s.Declaration]) -> list[object]:
    """Flat, since Python cannot compare lists that are nested without bound."""
    found: list[object] = []
    waiting: list[object] = [declarations]
    while waiting:
        part = waiting.pop()
        if isinstance(part, s.Node):
            found.append(type(part))
            waiting += [getattr(part, name) for name in s.written_fields(type(part))]
        elif isinstance(part, list):
            found.append((list, len(part)))
            waiting += part
        else:
            found.append(part)
    return found
