"""SerAPI's `sertop`, through S-expressions (`serapi/serapi_protocol.mli` in its sources)."""

import re
from pathlib import Path
from typing import Any

import sexpdata

from tachis_py.prover.atoms import ATOM, unquote
from tachis_py.prover.backends.server import Died, Pipes, Rejected, Server, Setup

OPTIONS = {
    "-impredicative-set": "--impredicative-set",
    "-indices-matter": "--indices-matter",
    "-noinit": "--no_prelude",
    "-nois": "--no_prelude",
}
# The plain text of a message or an error comes last, after a tree that can be megabytes long.
PLAIN_TEXT = re.compile(rf"\(str ?({ATOM})\)+\Z", re.S)
ANSWER = re.compile(r"\(Answer \d+ ?\(?(\w+)")
ADDED = re.compile(r"\(Answer \d+ ?\(Added (\d{1,18})")
NOTICE = re.compile(r"\(Feedback.{0,100}?\(Message\(level Notice\)")


class SerTop(Server):
    def __init__(self, program: Path, setup: Setup) -> None:
        command = [str(program), "--print0", f"--topfile={setup.file}"]
        for path in setup.explicit_flags.load_paths:
            command += [path.option, f"{path.folder},{path.name}"]
        command += [f"--ml-include-path={folder}" for folder in setup.flags.plugin_folders]
        command += [own for option, own in OPTIONS.items() if setup.flags.has(option)]
        self.preamble = list(setup.flags.as_sentences("sertop", OPTIONS))
        self.pipes = Pipes(command, setup)
        self.states: list[int] = []

    def begin(self, deadline: float) -> None:
        self._call(sexpdata.Symbol("Noop"), deadline)
        for sentence in self.preamble:
            self.execute(sentence, deadline)

    def execute(self, sentence: str, deadline: float) -> list[str]:
        before = len(self.states)
        try:
            early = self._call([sexpdata.Symbol("Add"), [], sentence], deadline)
            if len(self.states) != before + 1:
                raise Rejected("Syntax error: this is not one whole sentence.")
            return early + self._call([sexpdata.Symbol("Exec"), self.states[-1]], deadline)
        except Rejected:
            self.undo(len(self.states) - before, deadline)
            raise

    def undo(self, count: int, deadline: float) -> None:
        if count:
            try:
                self._call([sexpdata.Symbol("Cancel"), [self.states[-count]]], deadline)
            except Rejected as error:
                raise Died(f"sertop could not go back: {error}") from error
            del self.states[-count:]

    def close(self) -> None:
        self.pipes.close()

    def _call(self, command: Any, deadline: float) -> list[str]:
        """Reads the answers up to `Completed`, and returns the notices among them."""
        self.pipes.write(sexpdata.dumps(command).encode(errors="replace") + b"\n")
        notices: list[str] = []
        error = None
        while True:
            reply = self.pipes.read_through(b"\0", deadline)[:-1].decode(errors="replace")
            # Stray output, from Coq or from a plugin, ends in a newline; a reply holds none.
            reply = reply.rstrip().rpartition("\n")[2]
            kind = answer[1] if (answer := ANSWER.match(reply)) else None
            if added := ADDED.match(reply):
                self.states.append(int(added[1]))
            elif kind == "CoqExn":
                error = error or _plain_text(reply)
            elif kind == "Completed":
                if error is not None:
                    raise Rejected(error)
                return notices
            elif NOTICE.match(reply):
                notices.append(_plain_text(reply))
            elif reply.startswith("(Of_sexp_error"):
                raise Died(f"sertop did not understand a command: {reply[:200]}")


def _plain_text(reply: str) -> str:
    found = PLAIN_TEXT.search(reply)
    if found is None:
        raise Died(f"sertop broke its protocol: {reply[:200]!r}")
    return unquote(found[1]).strip()
