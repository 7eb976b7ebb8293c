"""The servers that can run Coq sentence by sentence, one file each."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from tachis_py.errors import ToolchainError
from tachis_py.prover.backends.server import Server, Setup
from tachis_py.prover.toolchain import Toolchain


@dataclass(frozen=True)
class Kind:
    module: str
    server: str
    programs: tuple[str, ...]
    source: str


# Best first: coqidetop comes with Coq, so it matches it, and it starts soonest.
KINDS = {
    "coqidetop": Kind(
        "coqidetop", "CoqIdeTop", ("coqidetop.opt", "coqidetop"), "Coq, or opam's coqide-server"
    ),
    "serapi": Kind("serapi", "SerTop", ("sertop",), "coq-serapi, from Debian 13 or opam"),
    "lsp": Kind("lsp", "CoqLsp", ("coq-lsp",), "coq-lsp 0.2.3 or later, from opam"),
}


@dataclass(frozen=True)
class Backend:
    """An installed server."""

    name: str
    program: Path

    def start(self, setup: Setup) -> Server:
        kind = KINDS[self.name]
        server: type[Server] = getattr(import_module(f"{__name__}.{kind.module}"), kind.server)
        return server(self.program, setup)


def installed(toolchain: Toolchain, name: str) -> Backend | None:
    program = toolchain.find(*KINDS[name].programs)
    return Backend(name, program) if program else None


def choose(toolchain: Toolchain, name: str = "auto") -> Backend:
    """The named back end, or the best one, preferring those installed with this Coq."""
    names = list(KINDS) if name == "auto" else [name]
    found = [backend for each in names if (backend := installed(toolchain, each))]
    if not found:
        kind = KINDS[names[0]]
        raise ToolchainError(f"{kind.programs[0]} is not on the PATH. It comes with {kind.source}.")
    return min(found, key=lambda backend: backend.program.parent != toolchain.coqc.parent)
