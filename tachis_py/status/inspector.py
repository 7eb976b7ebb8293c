"""Has Coq name and audit the lemmas of compiled files."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from tachis_py.errors import ToolchainError
from tachis_py.prover.audit import Auditor, last_part
from tachis_py.prover.backends import Backend
from tachis_py.prover.backends.server import CoqError, Rejected
from tachis_py.prover.outline import Lemma, Scope
from tachis_py.prover.session import Session
from tachis_py.status.build import Built
from tachis_py.status.installed import Installed
from tachis_py.status.taint import UNKNOWN, Inquiry, Subject, owner
from tachis_py.status.workspace import Unit, closure

CHOSEN_BY_COQ = re.compile(r".*_instance_\d+|Unnamed_thm\d*")


@dataclass(frozen=True)
class Inspector:
    """`statements` is as in `Project`, and the fields after it are as in `Inquiry`."""

    backend: Backend
    built: Mapping[Unit, Built]
    installed: Installed
    allowed: Collection[str]
    statements: Mapping[str, str]
    lemma_names: Collection[str]
    rejected: Mapping[Unit, Collection[str]]
    suspects: frozenset[str]

    def inspect(self, units: Sequence[Unit]) -> list[Subject]:
        """The units must share their flags, so that one session can load them all."""
        try:
            subjects = self._load_and_inspect(units)
            for unit in units:
                subjects += self._replay_and_inspect(unit)
        except CoqError as error:
            reason = str(error) or "it gave no answer"
            raise ToolchainError(f"The {self.backend.name} back end failed: {reason}") from error
        return subjects

    def _load_and_inspect(self, units: Sequence[Unit]) -> list[Subject]:
        lemmas = {unit: [x for x in self._stated(unit) if x.hidden_by is None] for unit in units}
        units = [unit for unit in units if lemmas[unit]]
        if not units:
            return []
        setup = units[0].setup
        with Session(self.backend, replace(setup, file=setup.folder / "TachisAudit.v")) as session:
            try:
                session.run(f"Require {' '.join(unit.name for unit in units)}.")
            except Rejected as error:
                if len(units) == 1:
                    return [_unaudited(units[0], lemma, error) for lemma in lemmas[units[0]]]
            else:
                auditor = Auditor(session, self.allowed)
                subjects = [s for unit in units for s in self._name(unit, lemmas[unit], auditor)]
                self._inquiry(auditor, units).settle(subjects)
                return subjects
        # Files that compile apart may not load together: their universes can clash.
        middle = len(units) // 2
        return self._load_and_inspect(units[:middle]) + self._load_and_inspect(units[middle:])

    def _name(self, unit: Unit, lemmas: Sequence[Lemma], auditor: Auditor) -> Iterator[Subject]:
        """Gives those that have no name, in order, the names that Coq chose in their module."""
        written = {(lemma.modules, lemma.name) for lemma in lemmas}
        chosen = {}
        for modules in {lemma.modules for lemma in lemmas if lemma.name is None}:
            fields = filter(CHOSEN_BY_COQ.fullmatch, auditor.fields(_join(unit, *modules)))
            chosen[modules] = iter([field for field in fields if (modules, field) not in written])
        for lemma in lemmas:
            name = lemma.name or next(chosen[lemma.modules], None)
            yield from self._subject(unit, lemma, name, auditor)

    def _replay_and_inspect(self, unit: Unit) -> list[Subject]:
        """Audits what a functor or a seal will hide, just before the `End` that hides it."""
        hidden: dict[Scope, list[Lemma]] = defaultdict(list)
        for lemma in self._stated(unit):
            if lemma.hidden_by is not None:
                hidden[lemma.hidden_by].append(lemma)
        if not hidden:
            return []
        unnamed = {x.last: x for lemmas in hidden.values() for x in lemmas if x.name is None}
        names: dict[Lemma, str] = {}
        subjects: list[Subject] = []
        reason = "its module has no End"
        with Session(self.backend, unit.setup) as session:
            for step, sentences in zip(unit.outline.steps(), self.built[unit].steps, strict=False):
                for scope in [scope for scope in hidden if scope.end == step.start]:
                    with session.scratch():
                        subjects += self._inspect_open(session, unit, hidden.pop(scope), names)
                if not hidden:
                    break
                try:
                    for sentence in sentences:
                        session.run(sentence)
                except Rejected as error:
                    reason = f"the back end stopped before the end of its module: {error}"
                    break
                if step[-1] in unnamed:
                    names[unnamed[step[-1]]] = _latest_name(session)
        left = (lemma for lemmas in hidden.values() for lemma in lemmas)
        return subjects + [_unaudited(unit, lemma, reason) for lemma in left]

    def _inspect_open(
        self, session: Session, unit: Unit, lemmas: list[Lemma], names: Mapping[Lemma, str]
    ) -> list[Subject]:
        auditor = Auditor(session, self.allowed)
        libraries = tuple(f"{library}." for library in [unit.name, *auditor.libraries])
        scopes = [scope for scope in lemmas[0].scopes if scope.kind != "Section"]
        signatures = tuple(
            _join(unit, *(outer.name for outer in scopes[: depth + 1]), "")
            for depth, scope in enumerate(scopes)
            if scope.kind == "Module Type"
        )
        stated = {full_name(unit, lemma, names.get(lemma)) for lemma in unit.outline.lemmas}

        def is_hypothesis(name: str) -> bool:
            of_functor = "." in name and not name.startswith(libraries)
            return of_functor or (name.startswith(signatures) and owner(name) not in stated)

        subjects = [s for x in lemmas for s in self._subject(unit, x, names.get(x), auditor)]
        replace(self._inquiry(auditor, [unit]), is_hypothesis=is_hypothesis).settle(subjects)
        return subjects

    def _stated(self, unit: Unit) -> list[Lemma]:
        """The lemmas whose statement Coq accepted. Of a broken step, at most the first stands."""
        built = self.built[unit]
        lost = {at for failure in built.failures for at in failure.step[1:]}
        steps = zip(unit.outline.steps(), built.steps, strict=False)
        lost |= {step.start for step, sentences in steps if not sentences}
        return [lemma for lemma in unit.outline.lemmas if lemma.at not in lost]

    def _subject(
        self, unit: Unit, lemma: Lemma, chosen: str | None, auditor: Auditor
    ) -> list[Subject]:
        name = full_name(unit, lemma, chosen)
        if lemma.mutual and auditor.full_name(name) is None:
            return []  # The `with` belonged to a notation.
        return [Subject(unit, lemma, name, self.statements.get(name))]

    def _inquiry(self, auditor: Auditor, units: Sequence[Unit]) -> Inquiry:
        rejected = {u.name: self.rejected[u] for u in closure(units) if u in self.rejected}
        rejected |= self.installed.rejected(units[0].setup, lambda: auditor.libraries)
        broken = (
            lemma.name
            for unit in units
            for failure in self.built[unit].failures
            for lemma in unit.outline.lemmas
            if lemma.at in failure.step and lemma.name
        )
        return Inquiry(auditor, self.lemma_names, rejected, {"Admitted", *self.suspects, *broken})


def full_name(unit: Unit, lemma: Lemma, chosen: str | None = None) -> str:
    line = unit.outline.sentences[lemma.at].line
    return _join(unit, *lemma.modules, lemma.name or chosen or f"({lemma.keyword} on line {line})")


def _join(unit: Unit, *parts: str) -> str:
    return ".".join([unit.name, *parts])


def _latest_name(session: Session) -> str:
    """What was defined last. Coq puts one with no body in `*** [ ]`."""
    found = re.search(r"[\w'.]+", session.query("Inspect 1."))
    return last_part(found[0]) if found else ""


def _unaudited(unit: Unit, lemma: Lemma, reason: object) -> Subject:
    name = full_name(unit, lemma)
    return Subject(unit, lemma, name, assumptions={name: f"{UNKNOWN}: {reason}"})
