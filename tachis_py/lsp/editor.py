"""All that the server says to the editor unasked: diagnostics, progress and messages."""

import asyncio
from collections.abc import Awaitable
from contextlib import suppress
from functools import reduce
from itertools import count
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from tachis_py.lsp.coq import BUILDING, DIED
from tachis_py.lsp.documents import Document
from tachis_py.lsp.views import SOURCE, View

# Most checks end sooner than these, and then the marks change once and do not flicker.
WITHDRAW_SECONDS = 0.7  # for which the marks of an earlier version may stay
PARTIAL_SECONDS = 5.0  # before some of a file's marks are shown, where there were none
REFRESH_SECONDS = 0.2
BUSY_SECONDS = 1.0
SEVERITIES = {BUILDING: types.MessageType.Info, DIED: types.MessageType.Warning}


class Editor:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._shown: dict[str, tuple[Document, list[types.Diagnostic]]] = {}
        self._latest: dict[str, Document] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._refresh: asyncio.TimerHandle | None = None
        self._told: set[str] = set()
        self._idle: asyncio.Event | None = None
        self._tasks: set[asyncio.Task[None]] = set()
        self._tokens = count()

    def can(self, capability: str) -> Any:
        """What the editor has declared under a dotted name, such as `window.show_document`."""
        declared: object = self._server.client_capabilities
        return reduce(lambda part, name: getattr(part, name, None), capability.split("."), declared)

    def view(self, document: Document) -> View:
        versioned = bool(self.can("workspace.workspace_edit.document_changes"))
        return View(document, self._server.workspace.position_codec, versioned)

    def changed(self, document: Document) -> None:
        uri, loop = document.uri, asyncio.get_running_loop()
        self._latest[uri] = document
        shown, marks = self._shown.get(uri, (None, []))
        if document.stage != "claims" or shown is document:
            self._publish(uri)
        elif uri not in self._timers:
            seconds = WITHDRAW_SECONDS if marks else PARTIAL_SECONDS
            self._timers[uri] = loop.call_later(seconds, self._publish, uri)
        self._refresh = self._refresh or loop.call_later(REFRESH_SECONDS, self._refresh_bounds)

    def closed(self, uri: str) -> None:
        if timer := self._timers.pop(uri, None):
            timer.cancel()
        self._shown.pop(uri, None)
        if self._latest.pop(uri, None):
            self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def tell(self, message: str) -> None:
        """Once, however often it happens."""
        if message not in self._told:
            self._told.add(message)
            kind = SEVERITIES.get(message, types.MessageType.Error)
            self._server.window_show_message(types.ShowMessageParams(kind, f"{SOURCE}: {message}"))

    def working(self, is_working: bool) -> None:
        if is_working and not self._idle and self.can("window.work_done_progress"):
            self._idle = asyncio.Event()
            self._unawaited(self._show_progress(self._idle))
        elif self._idle and not is_working:
            self._idle.set()
            self._idle = None

    def _publish(self, uri: str) -> None:
        """A claim that is still being checked has no mark."""
        if timer := self._timers.pop(uri, None):
            timer.cancel()
        document, earlier = self._latest[uri], self._shown[uri][1] if uri in self._shown else []
        marks = self.view(document).diagnostics()
        self._shown[uri] = document, marks
        is_news = marks != earlier or (document.stage != "claims" and not document.is_published)
        if is_news:
            document.is_published = document.stage != "claims"
            params = types.PublishDiagnosticsParams(uri, marks, document.version)
            self._server.text_document_publish_diagnostics(params)

    def _refresh_bounds(self) -> None:
        self._refresh = None
        if self.can("workspace.inlay_hint.refresh_support"):
            self._unawaited(self._server.workspace_inlay_hint_refresh_async(None))
        if self.can("workspace.code_lens.refresh_support") and not self.can(
            "text_document.inlay_hint"
        ):
            self._unawaited(self._server.workspace_code_lens_refresh_async(None))

    async def _show_progress(self, idle: asyncio.Event) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(idle.wait(), BUSY_SECONDS)
            return
        token = f"{SOURCE}-{next(self._tokens)}"
        await self._server.window_work_done_progress_create_async(
            types.WorkDoneProgressCreateParams(token)
        )
        begin = types.WorkDoneProgressBegin(title=SOURCE, message="checking")
        self._server.progress(types.ProgressParams(token, begin))
        await idle.wait()
        self._server.progress(types.ProgressParams(token, types.WorkDoneProgressEnd()))

    def _unawaited(self, request: Awaitable[object]) -> None:
        """Nothing depends on the editor's answer, or on whether it gives one."""

        async def send() -> None:
            with suppress(JsonRpcException):
                await request

        self._tasks.add(task := asyncio.create_task(send()))
        task.add_done_callback(self._tasks.discard)
