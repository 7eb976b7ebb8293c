"""Steps through a file that does not compile, to find every error and a text that does."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from tachis_py.prover.backends.server import CoqError, Died, Rejected, TimedOut
from tachis_py.prover.outline import Outline, Proof, without_modifiers
from tachis_py.prover.sentences import IDENTIFIER, Sentence
from tachis_py.prover.session import Session

REQUIRE = re.compile(r"(From \S+ )?Require\b")
# On the first line only, since the goals that follow may say anything.
SYNTAX_ERROR = re.compile(".*syntax error", re.I)
MOST_INNER_PERIODS = 20
NOT_FOUND = re.compile(r"The\s+(?:reference|variable)\s+(\S+)\s+was\s+not\s+found")


@dataclass(frozen=True)
class Failure:
    """A step that Coq did not accept. A `passing` one may go away with no change to the file."""

    step: range
    line: int
    status: Literal["failed", "timeout", "blocked"]
    message: str
    passing: bool = False


@dataclass
class Repair:
    """`accepted` has what Coq took for each step of `outline`: its text, a stand-in, or nothing.

    A file whose `Require` fails is `missing` something, and is read no further.
    """

    outline: Outline
    accepted: list[list[str]] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    missing: bool = False


def repair(session: Session, outline: Outline, timeout: float) -> Repair:
    result = Repair(outline)
    steps, proofs = _plan(outline)
    undefined: set[str | None] = set()
    while len(result.accepted) < len(steps):
        step = steps[len(result.accepted)]
        session.connect()
        before, started = len(session.accepted), time.monotonic()
        proof = proofs.get(step.start)
        failure = _run(session, outline, step, proof, timeout)
        if failure is not None and SYNTAX_ERROR.match(failure.message):
            stopped_at = step.start + len(session.accepted) - before
            if inner := _inner_periods(session, outline, stopped_at, timeout):
                session.rewind(before)
                outline = result.outline = outline.joined(inner)
                steps, proofs = _plan(outline)
                continue
        result.seconds.append(time.monotonic() - started)
        if failure is not None:
            lacking = NOT_FOUND.search(failure.message)
            if lacking and lacking[1] in undefined:
                message = f"it needs {lacking[1]}, whose statement has an error"
                failure = Failure(step, failure.line, "blocked", message)
            result.failures.append(failure)
            if REQUIRE.match(without_modifiers(outline.sentences[step.start])):
                result.missing = True
                return result
            if proof is None or not _admit(session, outline, proof, before):
                session.rewind(before)
                undefined.update(lemma.name for lemma in outline.lemmas if lemma.at in step)
        result.accepted.append(session.accepted[before:])
    for scope in reversed(outline.unclosed):
        message = f"{scope.kind} {scope.name} has no End"
        result.failures.append(Failure(range(0), outline.sentences[-1].line, "failed", message))
        result.accepted.append([f"End {scope.name}."])
    return result


def _plan(outline: Outline) -> tuple[list[range], dict[int, Proof]]:
    return list(outline.steps()), {proof.first: proof for proof in outline.proofs}


def _inner_periods(session: Session, outline: Outline, at: int, timeout: float) -> list[int]:
    """The periods to read past so that a sentence parses. There are none if the error is real."""
    pieces = outline.sentences[at : at + MOST_INNER_PERIODS + 1]
    for count, last in enumerate(pieces[1:], 1):
        try:
            with session.scratch():
                session.run(outline.source[pieces[0].start : last.end], timeout)
        except TimedOut:
            pass
        except CoqError as error:
            if isinstance(error, Died) or SYNTAX_ERROR.match(str(error)):
                continue
        return [piece.end for piece in pieces[:count]]
    return []


def _run(
    session: Session, outline: Outline, step: range, proof: Proof | None, timeout: float
) -> Failure | None:
    deadline = time.monotonic() + timeout
    sentences = outline.sentences[step.start : step.stop]
    for sentence in sentences:
        try:
            session.run(sentence.text, deadline - time.monotonic())
        except TimedOut:
            message = f"still running after {timeout:g} seconds"
            return Failure(step, sentence.line, "timeout", message)
        except Died as error:
            return Failure(step, sentence.line, "failed", str(error), passing=True)
        except Rejected as error:
            return Failure(step, sentence.line, "failed", session.with_goals(str(error)))
    if proof is not None and proof.ending is None and session.goals() is not None:
        message = session.with_goals("The proof has no end.")
        return Failure(step, sentences[-1].line, "failed", message)
    return None


def _admit(session: Session, outline: Outline, proof: Proof, before: int) -> bool:
    """Keeps the statement of a broken proof, if Coq accepted that, and admits it."""
    if len(session.accepted) == before or proof.ending == "Abort":
        return False
    body = outline.sentences[proof.first + 1 : proof.last + 1]
    session.rewind(before + 1)
    if proof.in_section:
        with suppress(CoqError):
            session.run(_proof_using(session, body))
    try:
        session.run("Admitted.")
    except CoqError:
        return False
    return True


def _proof_using(session: Session, body: list[Sentence]) -> str:
    """Left alone, `Admitted` would take every section variable, which a real proof would not."""
    if body and re.match(r"Proof\b.*\busing\b", body[0].code):
        return body[0].text
    if not session.query("Test Default Proof Using.").endswith("undefined"):
        return "Proof."
    words = dict.fromkeys(w for sentence in body for w in re.findall(IDENTIFIER, sentence.code))
    return f"Proof using Type {' '.join(w for w in words if _is_section_variable(session, w))}."


def _is_section_variable(session: Session, word: str) -> bool:
    try:
        return session.query(f"Locate Term {word}.").startswith("Variable")
    except Rejected:
        return False
