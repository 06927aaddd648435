"""The tree holds no comments. They are put back at the first line break after the place where they stood."""

import re
from collections import deque
from dataclasses import dataclass

from voorschrift_dsl.formatter.page import Gap
from voorschrift_dsl.text.source import Span

_TEXT_OR_COMMENT = re.compile(r'"(?:\\.|[^"\\\n])*"|#[^\n]*')


@dataclass(frozen=True)
class Comment:
    text: str
    start: int
    end: int
    ends_code: bool  # rather than having a line of its own
    is_indented: bool


class Comments:
    """Hands out the comments of a text, in order."""

    def __init__(self, text: str) -> None:
        self.waiting: deque[Comment] = deque()
        for match in _TEXT_OR_COMMENT.finditer(text):
            if match[0].startswith("#"):
                lead = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
                self.waiting.append(Comment(match[0].rstrip(), *match.span(), bool(lead.strip()), bool(lead)))
        self.code = _TEXT_OR_COMMENT.sub(lambda m: " " * len(m[0]) if m[0][0] == "#" else m[0], text)

    def before(self, offset: int) -> list[Comment]:
        taken = []
        while self.waiting and self.waiting[0].start < offset:
            taken.append(self.waiting.popleft())
        return taken

    def gap(self, offset: int, flat: str | None = " ", before: str = "", after: str = "") -> Gap:
        """The gap before what stands at `offset`."""
        taken = self.before(offset)
        remark = taken.pop(0).text if taken and taken[0].ends_code else ""
        return Gap(flat, before, after, remark, tuple(comment.text for comment in taken))

    def sign_before(self, offset: int) -> str:
        while offset > 0 and self.code[offset - 1].isspace():
            offset -= 1
        return self.code[offset - 1 : offset]

    def sign_after(self, offset: int) -> str:
        while self.code[offset : offset + 1].isspace():
            offset += 1
        return self.code[offset : offset + 1]

    def is_bracketed(self, span: Span) -> bool:
        return (self.sign_before(span.start), self.sign_after(span.end)) == ("(", ")")
