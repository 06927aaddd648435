"""The Language Server Protocol over standard input and output."""

import asyncio
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from voorschrift.lsp.completion import candidates
from voorschrift.lsp.hover import hover_text
from voorschrift.lsp.project import DiskWatch, Project
from voorschrift.lsp.protocol import EditingProtocol, offset_at
from voorschrift.lsp.rename import references, renamed, require_renamable
from voorschrift.version import __version__
from voorschrift_dsl.checker.lint import warnings
from voorschrift_dsl.checker.occurrences import Occurrence, occurrences
from voorschrift_dsl.formatter import formatted
from voorschrift_dsl.loading.edits import EditedFile
from voorschrift_dsl.loading.loader import text_source
from voorschrift_dsl.text.diagnostics import Diagnostic, VoorschriftError
from voorschrift_dsl.text.source import Source, Span
from voorschrift_dsl.tree.program import Program

_PAUSE = 0.003  # s; keystrokes that have queued up are then checked as one
_IDLE = 1.0  # s
_BETWEEN_LOOKS_AT_DISK = 1.0  # s
_OBJECTS_BETWEEN_COLLECTIONS = 3_000_000
_KINDS = {
    **dict.fromkeys(["fn", "table", "builtin"], lsp.CompletionItemKind.Function),
    **dict.fromkeys(["use", "ruleset"], lsp.CompletionItemKind.Module),
    **dict.fromkeys(["choice", "record"], lsp.CompletionItemKind.Class),
    "keyword": lsp.CompletionItemKind.Keyword,
    "member": lsp.CompletionItemKind.EnumMember,
    "field": lsp.CompletionItemKind.Field,
    "unit": lsp.CompletionItemKind.Unit,
}


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__("voorschrift", __version__, protocol_cls=EditingProtocol)
        self.folders: list[Path] = []
        self.changes = 0
        self.edited: dict[str, EditedFile] = {}
        self.published: dict[str, list[lsp.Diagnostic]] = {}
        self.disk = DiskWatch()
        self.watcher: asyncio.Future[None] | None = None

    @property
    def project(self) -> Project:
        documents = self.workspace.text_documents.values()
        texts = {path: document.source for document in documents if (path := _path(document.uri))}
        uris = [folder.uri for folder in self.workspace.folders.values()] or [self.workspace.root_uri or ""]
        return Project(texts, self.folders, list(filter(None, map(_path, uris))), self.disk)

    def source(self, uri: str) -> Source:
        path = _path(uri)
        return text_source(self.workspace.get_text_document(uri).source, str(path or uri), path)

    def program(self, uri: str) -> Program:
        return self.project.analyse(self.source(uri))

    def offset(self, source: Source, position: lsp.Position) -> int:
        return offset_at(source.text, position, self.workspace.position_codec)

    def range(self, span: Span) -> lsp.Range:
        def position(offset: int) -> lsp.Position:
            line, column = span.source.position(min(offset, len(span.source.text)))
            return lsp.Position(
                line - 1, self.workspace.position_codec.client_num_units(span.source.line(line)[: column - 1])
            )

        return lsp.Range(position(span.start), position(span.end))

    def uri(self, source: Source) -> str:
        """As the editor spells it, for a file that it has open."""
        if not source.path:
            return source.name
        path = source.path.resolve()
        return next(
            (x.uri for x in self.workspace.text_documents.values() if _path(x.uri) == path), path.as_uri()
        )

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(span.source), self.range(span))

    def occurrence(self, document: lsp.TextDocumentIdentifier, position: lsp.Position) -> Occurrence | None:
        program = self.program(document.uri)
        at = self.offset(program.root.source, position)
        return next((each for each in occurrences(program) if each.span.start <= at <= each.span.end), None)

    async def refresh(self, first: str = "", done: str = "") -> None:
        """That file first, then the other open ones, which may use it; a newer change takes over."""
        self.changes += 1
        change = self.changes
        uris = [x.uri for x in self.workspace.text_documents.values() if x.uri != done]
        for uri in sorted(uris, key=lambda each: each != first):
            await asyncio.sleep(_PAUSE)
            if self.changes == change and any(x.uri == uri for x in self.workspace.text_documents.values()):
                self.publish(uri, afresh=uri != first)
        await asyncio.sleep(_IDLE)
        if self.changes == change:
            if first in self.edited:
                self.publish(first, only_news=True)
            gc.collect()

    async def follow_disk(self) -> None:
        while True:
            await asyncio.sleep(_BETWEEN_LOOKS_AT_DISK)
            if self.disk.has_changed():
                await self.refresh()

    def publish(self, uri: str, *, afresh: bool = True, only_news: bool = False) -> None:
        """While the typing goes on, the rulesets that a file uses are taken as they were checked."""
        if afresh or uri not in self.edited:
            self.edited[uri] = EditedFile()
        program = self.project.analyse(self.source(uri), self.edited[uri])
        found = [self._diagnostic(each, program) for each in program.diagnostics + warnings(program)]
        if only_news and found == self.published[uri]:
            return
        self.published[uri] = found
        version = self.workspace.get_text_document(uri).version
        self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, found, version))

    def _diagnostic(self, diagnostic: Diagnostic, program: Program) -> lsp.Diagnostic:
        span, text = diagnostic.span, "\n".join(filter(None, [diagnostic.message, diagnostic.hint]))
        related = [(label.span, label.text or "see also") for label in diagnostic.labels]
        if span.source is not program.root.source:
            # A fault in a ruleset that this one builds on is shown on its header.
            span, text, related = program.root.header.name.span, f"{span}: {text}", [(span, "here"), *related]
        return lsp.Diagnostic(
            self.range(span),
            text,
            lsp.DiagnosticSeverity.Error if diagnostic.level == "error" else lsp.DiagnosticSeverity.Warning,
            source="voorschrift",
            related_information=[
                lsp.DiagnosticRelatedInformation(self.location(at), why) for at, why in related
            ],
        )


def _path(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path).resolve() if path else None


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except VoorschriftError as error:
        raise JsonRpcException(str(error), lsp.LSPErrorCodes.RequestFailed.value) from None


server = Server()


def serve(folders: list[Path]) -> None:
    # Each check leaves a whole program as garbage. That is collected when the typing stops, not during it.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    server.folders = folders
    server.start_io()


@server.feature(lsp.INITIALIZED)
def initialized(_: lsp.InitializedParams) -> None:
    server.watcher = asyncio.ensure_future(server.follow_disk())


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
async def opened(params: lsp.DidOpenTextDocumentParams) -> None:
    server.publish(params.text_document.uri)
    await server.refresh(done=params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
async def changed(params: lsp.DidChangeTextDocumentParams) -> None:
    await server.refresh(params.text_document.uri)


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
async def closed(params: lsp.DidCloseTextDocumentParams) -> None:
    """The files that use it go back from its unsaved text to that on disk."""
    server.edited.pop(params.text_document.uri, None)
    server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(params.text_document.uri, []))
    await server.refresh()


@server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
async def changed_on_disk(_: lsp.DidChangeWatchedFilesParams) -> None:
    await server.refresh()


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hover(params: lsp.HoverParams) -> lsp.Hover | None:
    if not (found := server.occurrence(params.text_document, params.position)):
        return None
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, hover_text(found)), server.range(found.span))


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
    if not (found := server.occurrence(params.text_document, params.position)):
        return None
    replaced = found.declaration and found.declaration.replaced
    return server.location(
        replaced.name.span if replaced and found.span == found.declared else found.declared
    )


@server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def find_references(params: lsp.ReferenceParams) -> list[lsp.Location]:
    found = server.occurrence(params.text_document, params.position)
    spans = references(server.project, found).values() if found else []
    return [server.location(span) for each in spans for span in each]


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "["]))
def complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    program = server.program(params.text_document.uri)
    return [
        lsp.CompletionItem(
            each.text,
            kind=_KINDS.get(each.kind, lsp.CompletionItemKind.Variable),
            detail=each.detail or None,
            documentation=each.label or None,
        )
        for each in candidates(program, server.offset(program.root.source, params.position))
    ]


@server.feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
def prepare_rename(params: lsp.PrepareRenameParams) -> lsp.Range | None:
    if found := server.occurrence(params.text_document, params.position):
        with _refusing():
            require_renamable(server.project, found)
    return server.range(found.span) if found else None


@server.feature(lsp.TEXT_DOCUMENT_RENAME)
def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    if not (found := server.occurrence(params.text_document, params.position)):
        return None
    with _refusing():
        places = renamed(server.project, found, params.new_name).values()
    edits = {
        server.uri(x[0].source): [lsp.TextEdit(server.range(span), params.new_name) for span in x]
        for x in places
    }
    return lsp.WorkspaceEdit(edits)


@server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
def format_document(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    source = server.source(params.text_document.uri)
    try:
        text = formatted(source)
    except VoorschriftError:
        return []  # the diagnostics say why, and saving must go on
    return (
        [] if text == source.text else [lsp.TextEdit(server.range(Span(source, 0, len(source.text))), text)]
    )
