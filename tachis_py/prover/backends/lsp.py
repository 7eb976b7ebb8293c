"""coq-lsp, through its Pétanque requests (`etc/doc/PROTOCOL.md` in its sources).

Checking a document, coq-lsp carries on after a failed proof as if it were admitted. Pétanque does
not: it runs one sentence from a given state, and fails if the sentence does.
"""

import logging
import tempfile
import threading
from itertools import count
from pathlib import Path
from typing import Any

from pygls.client import JsonRPCClient
from pygls.exceptions import JsonRpcException
from pygls.io_ import run

from tachis_py.prover.backends.server import Died, Pipes, Rejected, Server, Setup

NOTICE = 3
# Pétanque's codes for a syntax error, an error and an anomaly, and the text that it puts first.
COQ_ERRORS = {-32002: "Parsing: ", -32003: "Coq: ", -32004: ""}
PROJECT_OPTIONS = ("-impredicative-set", "-indices-matter", "-noinit")
SETTINGS = {"check_only_on_request": True, "send_perf_data": False, "send_serverStatus": False}
NO_CACHING = {"memo": False, "hash": False}

# pygls warns of every notification that has no handler, and none of them matters here.
logging.getLogger("pygls").addHandler(logging.NullHandler())


class CoqLsp(Server):
    def __init__(self, program: Path, setup: Setup) -> None:
        self.preamble = list(setup.flags.as_sentences("coq-lsp", PROJECT_OPTIONS))
        # It reads options only from the _CoqProject of a workspace that holds the document.
        self.workspace = tempfile.TemporaryDirectory(prefix="tachis-lsp-")
        self.root = Path(self.workspace.name).resolve()
        self.document = self.root / setup.file.name
        prefix = setup.flags.logical_name(setup.file).rpartition(".")[0]
        words = [*setup.explicit_flags.path_arguments, "-Q", str(self.root), prefix]
        words += [w for o in PROJECT_OPTIONS if setup.flags.has(o) for w in ("-arg", o)]
        (self.root / "_CoqProject").write_text(" ".join(f'"{word}"' for word in words), "utf-8")
        self.stream = _Stream(Pipes([program], setup))
        self.protocol = JsonRPCClient().protocol
        self.protocol.set_writer(self.stream)
        self.identifiers = count(1)
        self.states: list[int] = []

    def begin(self, deadline: float) -> None:
        root, uri = self.root.as_uri(), self.document.as_uri()
        client: dict[str, Any] = {"processId": None, "rootUri": root, "capabilities": {}}
        self._request("initialize", {**client, "initializationOptions": SETTINGS}, deadline)
        self.protocol.notify("initialized", {})
        document = {"uri": uri, "languageId": "coq", "version": 1, "text": ""}
        self.protocol.notify("textDocument/didOpen", {"textDocument": document})
        self.states = [_state(self._request("petanque/get_root_state", {"uri": uri}, deadline))]
        for sentence in self.preamble:
            self.execute(sentence, deadline)

    def execute(self, sentence: str, deadline: float) -> list[str]:
        request = {"st": self.states[-1], "tac": sentence, "opts": NO_CACHING}
        result = self._request("petanque/run", request, deadline)
        self.states.append(_state(result))
        try:
            return [text.strip() for level, text in result.feedback if level == NOTICE]
        except (AttributeError, TypeError, ValueError) as error:
            raise Died("this coq-lsp does not pass on what Coq prints, as 0.2.3 does") from error

    def undo(self, count: int, deadline: float) -> None:
        del self.states[len(self.states) - count :]

    def close(self) -> None:
        self.stream.pipes.close()
        self.workspace.cleanup()

    def _request(self, method: str, parameters: dict[str, Any], deadline: float) -> Any:
        self.stream.deadline = deadline
        answered = threading.Event()
        answer = self.protocol.send_request(method, parameters, msg_id=next(self.identifiers))
        answer.add_done_callback(lambda _: answered.set())
        run(answered, self.stream, self.protocol, error_handler=lambda *_: answered.set())
        if not answer.done():
            raise Died(f"coq-lsp broke its protocol in answer to {method}")
        try:
            return answer.result()
        except JsonRpcException as error:
            if error.code in COQ_ERRORS:
                raise Rejected(error.message.removeprefix(COQ_ERRORS[error.code])) from error
            raise Died(f"coq-lsp refused {method}: {error.message}") from error


def _state(result: Any) -> int:
    state = getattr(result, "st", None)
    if not isinstance(state, int):
        raise Died("coq-lsp broke its protocol: an answer has no state")
    return state


class _Stream:
    """The pipes as the file that pygls reads and writes."""

    def __init__(self, pipes: Pipes) -> None:
        self.pipes = pipes
        self.deadline = 0.0

    def readline(self) -> bytes:
        return self.pipes.read_through(b"\n", self.deadline)

    def read(self, n: int) -> bytes:
        return self.pipes.read(n, self.deadline)

    def write(self, data: bytes) -> None:
        self.pipes.write(data)

    def close(self) -> None:
        self.pipes.close()
