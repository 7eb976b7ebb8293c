"""Has Coq check the proofs that the search found.

Loading the library costs more than most proofs do. So a few sessions load it once, while the
search is still running, and take back each function's sentences before the next.
"""

import re
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from queue import SimpleQueue
from threading import Lock

from tachis_py.check.items import LEFT_OUT, REJECTED, Attempt, changed
from tachis_py.digest import digest
from tachis_py.emit import statement
from tachis_py.errors import ToolchainError
from tachis_py.options import Options
from tachis_py.proofs import CERTIFICATE_PRELUDE, VOCABULARY
from tachis_py.prover import backends
from tachis_py.prover.audit import ALLOWED_AXIOMS, Auditor
from tachis_py.prover.backends.server import CoqError, Rejected, Setup, TimedOut
from tachis_py.prover.flags import Flags
from tachis_py.prover.library import NAME, Library
from tachis_py.prover.processes import threads
from tachis_py.prover.sentences import split
from tachis_py.prover.session import Session
from tachis_py.report import Item
from tachis_py.store import Store, tool_digest

FUNCTIONS_WORTH_A_SESSION = 4
# A proof made of these can assume nothing, so it is as sound as the library that it uses.
HARMLESS = re.compile(r"(Local )?(Definition|Lemma|Theorem) |(Proof|Qed)\.$|[a-z{}*+-]")
# It may also load more of the library, which is then audited too.
LOADING = re.compile(rf"From {NAME}\.\w+ Require Import \w+\.$")
DOCUMENT = "TachisCheck"
MESSAGE_LENGTH = 400
# For OCaml, as in the library's build, but with less room for garbage, since a session lasts.
COLLECTOR = "s=4M,o=400,a=2,h=32M"


class Checker:
    """Checks attempts as they are submitted."""

    def __init__(
        self,
        library: Library,
        options: Options,
        expected: int,
        stack: ExitStack,
        ahead: Sequence[str] = (),
    ) -> None:
        """The modules `ahead` are loaded at once, and any others when a proof first needs them."""
        self.library = library
        self.options = options
        self.modules = (*library.required_by(statement.PRELUDE + CERTIFICATE_PRELUDE), *ahead)
        library.build(self.modules, jobs=options.jobs, progress=options.progress)
        backend = backends.choose(library.toolchain, options.backend)
        environment = {"OCAMLRUNPARAM": COLLECTOR, **library.environment}
        setup = Setup(library.folder / f"{DOCUMENT}.v", library.folder, Flags(), environment)
        count = min(options.jobs, -(-expected // FUNCTIONS_WORTH_A_SESSION))
        sessions = [stack.enter_context(Session(backend, setup)) for _ in range(count + 1)]
        self.pool = stack.enter_context(threads(count + 1))
        self.idle: SimpleQueue[Future[Session]] = SimpleQueue()
        self._loaded: dict[Session, tuple[str, ...]] = {}
        self._auditor, self._auditing, self._building = sessions[0], Lock(), Lock()
        self._audits: dict[tuple[str, ...], dict[str, str]] = {}
        for session in sessions[1:]:
            self.idle.put(self.pool.submit(self._load, session))
        self.library_assumptions = self.pool.submit(self._assumptions, self.modules)

    def wait(self) -> None:
        """Until a proof would be checked at once. Raises `ToolchainError` if none can be."""
        self.idle.put(loaded := self.idle.get())
        loaded.result()
        self.library_assumptions.result()

    def submit(self, attempt: Attempt) -> Future[Item]:
        return self.pool.submit(self._check, attempt)

    def _load(self, session: Session) -> Session:
        """Imports only what a statement may use, so that nothing else can change its meaning."""
        self._require(session, ())
        with _as_toolchain_error():
            for sentence in split(statement.PRELUDE):
                session.run(sentence.text)
        return session

    def _require(self, session: Session, needed: Sequence[str]) -> None:
        with self._building:
            if more := [module for module in needed if module not in self.modules]:
                self.library.build(more, jobs=self.options.jobs, progress=self.options.progress)
                self.modules += tuple(more)
        if self._loaded.get(session) != (modules := self.modules):
            with _as_toolchain_error():
                session.run(f"Require {' '.join(modules)}.")
            self._loaded[session] = modules

    def _assumptions(self, modules: tuple[str, ...]) -> dict[str, str]:
        """What all that these load rests on that is not allowed. Asked once for each build."""
        with self._auditing:
            store, key = Store(self.library.folder / "audit"), digest(tool_digest(), *modules)
            found = self._audits[modules] if modules in self._audits else store.get(key)
            if found is None:
                with self._auditor as session, _as_toolchain_error(), session.scratch():
                    session.run(f"Require {' '.join(modules)}.")
                    auditor = Auditor(session, ALLOWED_AXIOMS)
                    terms = [f"@{name}" for name in auditor.constants_under(NAME)]
                    found = auditor.examine(terms).assumptions
                store.put(key, found)
            self._audits[modules] = found
        return {name: why for name, why in found.items() if name not in self.options.allowed_axioms}

    def _check(self, attempt: Attempt) -> Item:
        proofs = [attempt.proof or "", *(each.proof for each in attempt.corollaries)]
        loading = "\n".join(s.code for p in proofs for s in split(p) if LOADING.match(s.code))
        loaded = self.idle.get()
        try:
            session = loaded.result()
            session.connect()
            self._require(session, [*attempt.modules, *self.library.required_by(loading)])
            modules, started = self._loaded[session], time.monotonic()
            with session.scratch():
                item = self._verdict(session, attempt, started + self.options.timeout)
        finally:
            self.idle.put(loaded)
        item = replace(item, seconds=item.seconds + time.monotonic() - started)
        is_shown = item.status == "proved" or bool(item.theorems)
        if is_shown and (assumptions := self._assumptions(modules)):
            reasons = (f"the library rests on {n}, which {why}" for n, why in assumptions.items())
            return replace(
                attempt.item,
                status="tainted",
                seconds=item.seconds,
                assumptions=[*assumptions],
                message="\n".join(reasons),
            )
        return item

    def _verdict(self, session: Session, attempt: Attempt, deadline: float) -> Item:
        """Every statement is read before any of the proofs, which therefore cannot change it."""
        item, texts, proof = attempt.item, attempt.texts, attempt.proof
        statements = texts.claim if texts and proof else attempt.program
        statements += "".join(each.statement for each in attempt.corollaries)
        rejected = replace(item, status="failed", message=REJECTED)
        try:
            for sentence in split(statements + VOCABULARY):
                session.run(sentence.text, deadline - time.monotonic())
            if texts and proof:
                if not _proves(session, proof, texts.proof_name, texts.claim_name, deadline):
                    return rejected
                item = changed(replace(item, status="proved"), attempt.proves)
            for each in attempt.corollaries:
                before = len(session.accepted)
                if _proves(session, each.proof, each.lemma, each.name, deadline):
                    item = changed(item, each.changes)
                elif each.is_needed:
                    return rejected
                else:
                    session.rewind(before)
                    lines = filter(None, [item.message, LEFT_OUT.format(each.name)])
                    item = replace(item, message="\n".join(lines))
        except TimedOut:
            message = f"Coq was still checking the proof after {self.options.timeout:g} seconds"
            return replace(attempt.item, status="timeout", message=message)
        except CoqError as error:
            message = f"Coq did not get to check the proof: {str(error)[:MESSAGE_LENGTH]}"
            return replace(attempt.item, status="failed", message=message)
        return item


def _proves(session: Session, proof: str, lemma: str, claim: str, deadline: float) -> bool:
    """Whether the text is harmless, and leaves a finished `lemma` whose type is `claim`."""
    sentences = split(proof)
    if not all(HARMLESS.match(each.code) or LOADING.match(each.code) for each in sentences):
        return False
    try:
        for sentence in sentences:
            session.run(sentence.text, deadline - time.monotonic())
        if session.goals() is not None:
            return False
        whole = f"Definition tachis_{lemma} : {DOCUMENT}.{claim} := {lemma}."
        session.run(whole, deadline - time.monotonic())
    except Rejected:
        return False
    return True


@contextmanager
def _as_toolchain_error() -> Iterator[None]:
    try:
        yield
    except CoqError as error:
        raise ToolchainError(f"Coq cannot load the Tachis library: {error}") from error
