"""An editor for tests and benchmarks: pygls's client, driven one step at a time."""

import asyncio
import re
import sys
from collections import defaultdict
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

PATIENCE = 600  # seconds; the Coq library may have to be built first
MODERN = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(
        workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=True)
    ),
    text_document=types.TextDocumentClientCapabilities(
        inlay_hint=types.InlayHintClientCapabilities()
    ),
    window=types.WindowClientCapabilities(
        work_done_progress=True, show_document=types.ShowDocumentClientCapabilities(True)
    ),
)


class Editor:
    """Files go by their names in `folder`. `published` has each one's diagnostics, in order."""

    def __init__(self, folder, environment, capabilities=MODERN, command=None):
        self.folder, self.texts, self.versions = Path(folder), {}, {}
        self.published, self.messages, self.shown = defaultdict(list), [], []
        self.loop, self.news = asyncio.new_event_loop(), asyncio.Event()
        self.client = client = LanguageClient("tests", "0")
        for method, handler in {
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: self._published,
            types.WINDOW_SHOW_MESSAGE: lambda params: self.messages.append(params.message),
            types.WINDOW_SHOW_DOCUMENT: self._show,
            types.WORKSPACE_APPLY_EDIT: self._apply,
            types.WINDOW_WORK_DONE_PROGRESS_CREATE: lambda params: None,
            types.PROGRESS: lambda params: None,
        }.items():
            client.feature(method)(self._announcing(handler))
        command = command or [sys.executable, "-P", "-m", "tachis_py", "lsp"]
        self.run(client.start_io(*command, cwd=folder, env=environment))
        self.process = client._server
        start = types.InitializeParams(capabilities, root_uri=self.folder.as_uri())
        self.ask("initialize", start)
        client.initialized(types.InitializedParams())

    def run(self, awaitable):
        return self.loop.run_until_complete(asyncio.wait_for(awaitable, PATIENCE))

    def ask(self, method, params):
        async def answer():
            return await getattr(self.client, f"{method}_async")(params)

        return self.run(answer())

    def until(self, condition):
        async def wait():
            while not (found := condition()):
                self.news.clear()
                await self.news.wait()
            return found

        return self.run(wait())

    def file(self, name):
        return types.TextDocumentIdentifier((self.folder / name).as_uri())

    def type(self, name, text):
        """Opens the file with this text, or changes it. Nothing is saved."""
        uri, version = self.file(name).uri, self.versions.get(name, 0) + 1
        if name in self.texts:
            document = types.VersionedTextDocumentIdentifier(version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            params = types.DidChangeTextDocumentParams(document, [change])
            self.client.text_document_did_change(params)
        else:
            item = types.TextDocumentItem(uri, "python", version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        self.texts[name], self.versions[name] = text, version

    def save(self, name):
        (self.folder / name).write_text(self.texts[name], "utf-8")
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.file(name)))

    def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.file(name)))

    def marks(self, name, *codes):
        """Waits until the present version has diagnostics with just these codes."""

        def latest():
            last = self.published[name][-1:]
            is_present = last and last[0].version == self.versions[name]
            return is_present and tuple(each.code for each in last[0].diagnostics) == codes and last

        return self.until(latest)[0].diagnostics

    def actions(self, name, line):
        place = types.Range(types.Position(line - 1, 0), types.Position(line - 1, 0))
        params = types.CodeActionParams(self.file(name), place, types.CodeActionContext([]))
        return self.ask("text_document_code_action", params)

    def hints(self, name):
        whole = types.Range(types.Position(0, 0), types.Position(10_000, 0))
        return self.ask("text_document_inlay_hint", types.InlayHintParams(self.file(name), whole))

    def execute(self, command):
        params = types.ExecuteCommandParams(command.command, command.arguments)
        self.ask("workspace_execute_command", params)

    def apply(self, change):
        """As the protocol says: columns count UTF-16 units, and only three things end a line."""
        by_uri = change.changes or {c.text_document.uri: c.edits for c in change.document_changes}
        for uri, edits in by_uri.items():
            lines = re.split(r"(?<=\n)|(?<=\r)(?!\n)", self.texts[name := self._name(uri)])
            starts = [len("".join(lines[:n]).encode("utf-16-le")) for n in range(len(lines))]
            data = self.texts[name].encode("utf-16-le")
            for edit in sorted(edits, key=lambda edit: edit.range.start)[::-1]:
                a, b = (
                    starts[p.line] + 2 * p.character for p in (edit.range.start, edit.range.end)
                )
                data = data[:a] + edit.new_text.encode("utf-16-le") + data[b:]
            self.type(name, data.decode("utf-16-le"))

    def descendants(self):
        """The name and the resident bytes of the server and of each process under it, by id."""
        everyone = {}
        for file in Path("/proc").glob("[0-9]*/status"):
            try:
                everyone[int(file.parent.name)] = dict(
                    re.findall(r"(\w+):\s*(\S*)", file.read_text())
                )
            except OSError:
                continue
        family = [self.process.pid]
        for parent in family:
            family += [pid for pid, status in everyone.items() if status["PPid"] == str(parent)]
        found = {pid: everyone[pid] for pid in family}
        return {pid: (s["Name"], 1024 * int(s.get("VmRSS", 0))) for pid, s in found.items()}

    def stop(self):
        """The server's exit code, and what it wrote to standard error."""
        if self.process.returncode is None:
            self.ask("shutdown", None)
            self.client.exit(None)
        errors = self.run(self.process.stderr.read())
        self.run(self.client.stop())
        self.loop.close()
        return self.process.returncode, errors.decode()

    def _announcing(self, handler):
        def handle(params):
            self.news.set()
            return handler(params)

        return handle

    def _name(self, uri):
        return next(name for name in self.versions if self.file(name).uri == uri)

    def _published(self, params):
        self.published[self._name(params.uri)].append(params)

    def _show(self, params):
        self.shown.append(params.uri)
        return types.ShowDocumentResult(True)

    def _apply(self, params):
        self.apply(params.edit)
        return types.ApplyWorkspaceEditResult(True)
