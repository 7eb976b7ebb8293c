"""The folder of Coq files that stands beside a Python file.

walk_proofs/f_proof.v             the user's proof of f, or a skeleton of it
walk_proofs/generated/f_claim.v   the program and the statement
walk_proofs/generated/f_auto.v    the proof that the search found
walk_proofs/generated/f_calls.v   the claims of f's callees that the search proves, for that proof
"""

import re
from dataclasses import dataclass
from pathlib import Path

from tachis_py.digest import digest
from tachis_py.emit import names, program, statement
from tachis_py.emit.sides import whole_statement
from tachis_py.frontend import Function, Unsupported
from tachis_py.proofs import skeleton
from tachis_py.randml.names import identifier

THEORY = "Proofs"
GENERATED = "generated"
SKELETON_HEADER = "(* Skeleton {}: ignored by tachis check, and replaced by gen, until edited. *)\n"


@dataclass(frozen=True)
class Texts:
    """A function in Coq. `claim` has its program and its statement."""

    claim: str
    claim_name: str
    proof_name: str
    skeleton: str


def texts_of(function: Function | Unsupported) -> Texts | None:
    """None until the function has a translation, and a bound or a side."""
    if isinstance(function, Unsupported) or (stated := whole_statement(function)) is None:
        return None
    claim = f"{program.definitions(function)}\n{stated}"
    return Texts(
        claim, names.claim_name(function), names.proof_name(function), skeleton.skeleton(function)
    )


def proofs_folder(python_file: Path) -> Path:
    return python_file.with_name(f"{python_file.stem}_proofs")


@dataclass(frozen=True)
class Files:
    """Where the files of one function are."""

    folder: Path
    stem: str

    @staticmethod
    def of(function: Function | Unsupported) -> "Files":
        return Files(proofs_folder(function.file), identifier(function.name.replace(".", "__")))

    @property
    def proof(self) -> Path:
        return self.folder / f"{self.stem}_proof.v"

    @property
    def claim(self) -> Path:
        return self.folder / GENERATED / f"{self.stem}_claim.v"

    @property
    def automatic(self) -> Path:
        return self.folder / GENERATED / f"{self.stem}_auto.v"

    @property
    def calls(self) -> Path:
        return self.folder / GENERATED / f"{self.stem}_calls.v"

    def module(self, file: Path) -> str:
        return ".".join([THEORY, *file.relative_to(self.folder).with_suffix("").parts])

    @property
    def has_written_proof(self) -> bool:
        return self.proof.exists() and not is_untouched(self.proof.read_bytes())

    def claim_text(self, texts: Texts) -> str:
        return f"{statement.PRELUDE}\n{texts.claim}"

    def proof_text(self, prelude: str, proof: str) -> str:
        return f"{prelude}From {THEORY}.{GENERATED} Require Import {self.claim.stem}.\n\n{proof}"

    def skeleton_text(self, texts: Texts) -> str:
        body = self.proof_text(skeleton.PRELUDE, texts.skeleton)
        return _header(body) + body


def is_untouched(content: bytes) -> bool:
    """Whether a file is a skeleton just as it was written, for this claim or an earlier one."""
    header, _, body = re.sub(r"\r\n", "\n", content.decode(errors="replace")).partition("\n")
    return f"{header}\n" == _header(body)


def _header(body: str) -> str:
    return SKELETON_HEADER.format(digest(body)[:12])
