"""Lines as the protocol counts them. pygls also ends one at a form feed or U+2028, and misplaces edits."""

import re
from collections.abc import Generator
from typing import Any

from lsprotocol import types as lsp
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.workspace import PositionCodec

_LINE_END = re.compile(r"\r\n|\r|\n")


def offset_at(text: str, position: lsp.Position, codec: PositionCodec) -> int:
    """A position beyond the end of its line is at that end."""
    start, ends = 0, _LINE_END.finditer(text)
    for _ in range(position.line):
        if not (passed := next(ends, None)):
            return len(text)
        start = passed.end()
    end = found.start() if (found := next(ends, None)) else len(text)
    units = 0
    for at in range(start, end):
        if units >= position.character:
            return at
        units += codec.client_num_units(text[at])
    return end


class EditingProtocol(LanguageServerProtocol):
    @lsp_method(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(
        self, params: lsp.DidChangeTextDocumentParams
    ) -> Generator[Any, Any, None]:
        text = self.workspace.get_text_document(params.text_document.uri).source
        for change in params.content_changes:
            start, end = 0, len(text)
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                ends = change.range.start, change.range.end
                start, end = sorted(offset_at(text, each, self.workspace.position_codec) for each in ends)
            text = text[:start] + change.text + text[end:]
        params.content_changes = [lsp.TextDocumentContentChangeWholeDocument(text)]
        yield from super().lsp_text_document__did_change(params)
