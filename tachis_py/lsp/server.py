"""The requests and notifications that the server takes, by version 3.17 of the protocol."""

import asyncio
import os
from collections.abc import Callable
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from tachis_py.lsp import jobs, views
from tachis_py.lsp.documents import Document
from tachis_py.lsp.editor import Editor
from tachis_py.lsp.findings import Finding
from tachis_py.lsp.scheduler import Scheduler, Settings
from tachis_py.lsp.workers import Workers

# How long an answer waits for a verdict. An editor that asks by itself will ask again.
MOMENT_SECONDS = 1.0
INVOKED_SECONDS = 15.0
_QUICK_FIXES = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])


def serve(workers: Workers, settings: Settings, *, hints: bool) -> int:
    """Until the editor says to exit, or goes away. Returns the exit code."""
    # It takes whole texts: pygls would apply a change to lines that it also ends at a form feed.
    server = LanguageServer(views.SOURCE, _version(), types.TextDocumentSyncKind.Full)
    editor = Editor(server)
    handlers = _Handlers(server, editor, Scheduler(workers, settings, hints, editor))
    for method, handler, options in (
        (types.TEXT_DOCUMENT_DID_OPEN, handlers.edited, None),
        (types.TEXT_DOCUMENT_DID_CHANGE, handlers.edited, None),
        (types.TEXT_DOCUMENT_DID_SAVE, handlers.saved, None),
        (types.WORKSPACE_DID_CHANGE_WATCHED_FILES, handlers.saved, None),
        (types.TEXT_DOCUMENT_DID_CLOSE, handlers.closed, None),
        (types.SHUTDOWN, handlers.shutdown, None),
        (types.TEXT_DOCUMENT_HOVER, handlers.hover, None),
        (types.TEXT_DOCUMENT_INLAY_HINT, handlers.hints, None),
        (types.TEXT_DOCUMENT_CODE_LENS, handlers.lenses, None),
        (types.TEXT_DOCUMENT_CODE_ACTION, handlers.actions, _QUICK_FIXES),
    ):
        server.feature(method, options)(partial(handler))
    server.command(views.APPLY)(partial(handlers.apply))
    server.start_io()
    return 0 if handlers.is_shut_down else 1


class _Handlers:
    def __init__(self, server: LanguageServer, editor: Editor, scheduler: Scheduler) -> None:
        self._server, self._editor, self._scheduler = server, editor, scheduler
        self.is_shut_down = False

    def edited(
        self, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams
    ) -> None:
        """A buffer that has no file has no folder for its imports, and is left alone."""
        uri, number = params.text_document.uri, params.text_document.version
        if (path := to_fs_path(uri)) and not self.is_shut_down:
            text = self._server.workspace.get_text_document(uri).source
            self._scheduler.edit(uri, Path(os.path.abspath(path)), number, text)

    def saved(self, params: object) -> None:
        self._scheduler.saved()

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        self._scheduler.close(params.text_document.uri)
        self._editor.closed(params.text_document.uri)

    def shutdown(self, params: None) -> None:
        self.is_shut_down = True
        for uri in list(self._scheduler.documents):
            self._editor.closed(uri)
        self._scheduler.stop()

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        line = params.position.line + 1
        document = await self._known(params.text_document.uri, lambda each: each.reading)
        around = (
            [n for n, each in document.outlines.items() if line in each.explained]
            if document
            else []
        )
        if not around:
            return None
        document = await self._known(params.text_document.uri, lambda d: d.findings.keys() & around)
        if not document or not (decided := document.findings.keys() & around):
            return None
        finding = document.findings[max(decided)]
        if (task := document.explanations.get(finding.item.line)) is None:
            task = asyncio.create_task(self._scheduler.ask(jobs.explain, document, finding))
            document.explanations[finding.item.line] = task
        await asyncio.wait([task])
        if document.is_stale:
            return None
        formats = self._editor.can("text_document.hover.content_format")
        return views.hover(
            finding.item, task.result() or "", "markdown" in (formats or ["markdown"])
        )

    async def hints(self, params: types.InlayHintParams) -> list[types.InlayHint]:
        document = await self._with_bounds(params.text_document.uri, "inlay_hint")
        return self._editor.view(document).hints(params.range) if document else []

    async def lenses(self, params: types.CodeLensParams) -> list[types.CodeLens]:
        """For an editor that has no inlay hints."""
        if self._editor.can("text_document.inlay_hint"):
            return []
        document = await self._with_bounds(params.text_document.uri, "code_lens")
        return self._editor.view(document).lenses() if document else []

    async def actions(self, params: types.CodeActionParams) -> list[views.Action]:
        first, last = params.range.start.line + 1, params.range.end.line + 1

        def touched(document: Document) -> set[int]:
            outlines = document.outlines.values()
            return {o.line for o in outlines if o.lines.start <= last and first < o.lines.stop}

        def is_decided(document: Document) -> bool:
            return bool(document.reading) and touched(document) <= document.findings.keys()

        is_automatic = params.context.trigger_kind == types.CodeActionTriggerKind.Automatic
        seconds = MOMENT_SECONDS if is_automatic else INVOKED_SECONDS
        if not (document := await self._known(params.text_document.uri, is_decided, seconds)):
            return []
        view, lines = self._editor.view(document), touched(document) & document.findings.keys()
        return [
            action for line in sorted(lines) for action in view.actions(document.findings[line])
        ]

    async def apply(self, uri: str, number: int, line: int, title: str) -> None:
        """A fix that was offered for another version of the text is not applied."""
        document = await self._known(uri, lambda each: line in each.findings, INVOKED_SECONDS)
        if not document or document.version != number or line not in document.findings:
            return
        finding = document.findings[line]
        for fix in (each for each in finding.fixes if each.title == title):
            if fix.edits:
                edit = types.ApplyWorkspaceEditParams(
                    self._editor.view(document).change(fix), title
                )
                await self._server.workspace_apply_edit_async(edit)
            else:
                await self._start_skeleton(document, finding)

    async def _start_skeleton(self, document: Document, finding: Finding) -> None:
        if not (proof := await self._scheduler.ask(jobs.start_skeleton, document, finding)):
            return
        if self._editor.can("window.show_document.support"):
            await self._server.window_show_document_async(types.ShowDocumentParams(proof.as_uri()))
        else:
            message = f"{views.SOURCE}: the proof to finish is {proof}"
            self._server.window_show_message(
                types.ShowMessageParams(types.MessageType.Info, message)
            )

    async def _with_bounds(self, uri: str, kind: str) -> Document | None:
        """An editor that cannot be told to ask again has to wait for them all."""
        asks_again = self._editor.can(f"workspace.{kind}.refresh_support")
        return await self._known(uri, lambda _: False, MOMENT_SECONDS if asks_again else None)

    async def _known(
        self, uri: str, is_known: Callable[[Document], object], seconds: float | None = None
    ) -> Document | None:
        """The document once enough is known of it, or None if its text changes meanwhile."""
        asked = self._scheduler.documents.get(uri)
        while asked and (document := self._scheduler.documents.get(uri)):
            if document.version != asked.version:
                break
            await document.until(partial(is_known, document), seconds)
            if not document.is_stale:
                return document
        return None


def _version() -> str:
    try:
        return version("tachis-py")
    except PackageNotFoundError:  # It is run from a checkout.
        return "0"
