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
from functools import partial
from queue import SimpleQueue
from threading import Lock

from tachis_py.check.items import REJECTED, Attempt
from tachis_py.digest import digest
from tachis_py.emit import statement
from tachis_py.errors import ToolchainError
from tachis_py.options import Options
from tachis_py.proofs import CERTIFICATE_PRELUDE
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


class Checker:
    """Checks attempts as they are submitted."""

    def __init__(self, library: Library, options: Options, expected: int, stack: ExitStack) -> None:
        self.library = library
        self.options = options
        self.modules = library.required_by(statement.PRELUDE + CERTIFICATE_PRELUDE)
        library.build(self.modules, jobs=options.jobs, progress=options.progress)
        backend = backends.choose(library.toolchain, options.backend)
        setup = Setup(
            library.folder / f"{DOCUMENT}.v", library.folder, Flags(), library.environment
        )
        self._new_session, self._extending = partial(Session, backend, setup), Lock()
        self._extensions: dict[tuple[str, ...], dict[str, str]] = {}
        count = min(options.jobs, -(-expected // FUNCTIONS_WORTH_A_SESSION))
        sessions = [stack.enter_context(self._new_session()) for _ in range(count + 1)]
        self.pool = stack.enter_context(threads(count + 1))
        self.idle: SimpleQueue[Future[Session]] = SimpleQueue()
        for session in sessions[1:]:
            self.idle.put(self.pool.submit(self._load, session))
        self.library_assumptions = self.pool.submit(self._audit, sessions[0], self.modules)

    def wait(self) -> None:
        """Until a proof would be checked at once. Raises `ToolchainError` if none can be."""
        self.idle.put(loaded := self.idle.get())
        loaded.result()
        self.library_assumptions.result()

    def submit(self, attempt: Attempt) -> Future[Item]:
        return self.pool.submit(self._check, attempt)

    def _load(self, session: Session) -> Session:
        """Imports only what a statement may use, so that nothing else can change its meaning."""
        with _as_toolchain_error():
            session.run(f"Require {' '.join(self.modules)}.")
            for sentence in split(statement.PRELUDE):
                session.run(sentence.text)
        return session

    def _audit(self, session: Session, modules: Sequence[str]) -> dict[str, str]:
        """What all that these load rests on that is not allowed. Asked once for each build."""
        store, key = Store(self.library.folder / "audit"), digest(tool_digest(), *modules)
        assumptions: dict[str, str] | None = store.get(key)
        if assumptions is None:
            with session, _as_toolchain_error():
                session.run(f"Require {' '.join(modules)}.")
                auditor = Auditor(session, ALLOWED_AXIOMS)
                terms = [f"@{name}" for name in auditor.constants_under(NAME)]
                assumptions = auditor.examine(terms).assumptions
            store.put(key, assumptions)
        return {n: why for n, why in assumptions.items() if n not in self.options.allowed_axioms}

    def _extend(self, proof: str) -> dict[str, str]:
        """Builds and audits any part of the library that this proof loads for itself."""
        modules, options = tuple(self.library.required_by(proof)), self.options
        if not modules:
            return {}
        with self._extending:
            if modules not in self._extensions:
                self.library.build(modules, jobs=options.jobs, progress=options.progress)
                self._extensions[modules] = self._audit(self._new_session(), modules)
        return self._extensions[modules]

    def _check(self, attempt: Attempt) -> Item:
        extended = self._extend(attempt.proof or "")
        loaded = self.idle.get()
        try:
            session = loaded.result()
            session.connect()
            started = time.monotonic()
            with session.scratch():
                item = self._verdict(session, attempt, started + self.options.timeout)
        finally:
            self.idle.put(loaded)
        item = replace(item, seconds=item.seconds + time.monotonic() - started)
        if item.status == "proved" and (
            assumptions := self.library_assumptions.result() | extended
        ):
            reasons = (f"the library rests on {n}, which {why}" for n, why in assumptions.items())
            return replace(
                item, status="tainted", assumptions=[*assumptions], message="\n".join(reasons)
            )
        return item

    def _verdict(self, session: Session, attempt: Attempt, deadline: float) -> Item:
        texts, corollary = attempt.texts, attempt.corollary
        assert texts is not None and attempt.proof is not None
        statements = texts.claim + (corollary.statement if corollary else "")
        try:
            for sentence in split(statements + CERTIFICATE_PRELUDE):
                session.run(sentence.text, deadline - time.monotonic())
            if not _proves(session, attempt.proof, texts.proof_name, texts.claim_name, deadline):
                return replace(attempt.item, status="failed", message=REJECTED)
            is_implied = corollary is None or _proves(
                session, corollary.proof, f"{corollary.name}_proof", corollary.name, deadline
            )
        except TimedOut:
            message = f"Coq was still checking the proof after {self.options.timeout:g} seconds"
            return replace(attempt.item, status="timeout", message=message)
        except CoqError as error:
            message = f"Coq did not get to check the proof: {str(error)[:MESSAGE_LENGTH]}"
            return replace(attempt.item, status="failed", message=message)
        return replace(attempt.item, status="proved", short=attempt.short if is_implied else None)


def _proves(session: Session, proof: str, lemma: str, claim: str, deadline: float) -> bool:
    """Whether the text is harmless, and leaves a finished `lemma` whose type is `claim`."""
    sentences = split(proof)
    if not all(
        HARMLESS.match(sentence.code) or LOADING.match(sentence.code) for sentence in sentences
    ):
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
