"""Has Coq name and audit the lemmas of compiled files."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from tachis_py.errors import ToolchainError
from tachis_py.prover.audit import AXIOM, Auditor, last_part
from tachis_py.prover.backends import Backend
from tachis_py.prover.backends.server import CoqError, Rejected
from tachis_py.prover.batch import pinned
from tachis_py.prover.outline import THEOREMS, Lemma, Scope
from tachis_py.prover.session import Session
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status.build import Built
from tachis_py.status.installed import Installed
from tachis_py.status.taint import UNKNOWN, Inquiry, Subject, owner
from tachis_py.status.workspace import Unit, closure

CHOSEN_BY_COQ = re.compile(r".*_instance_\d+|Unnamed_thm\d*")


@dataclass(frozen=True)
class Inspector:
    """`statements` is as in `Project`, and the fields after it are as in `Inquiry`."""

    toolchain: Toolchain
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
        stated = {unit: self._stated(unit) for unit in units}
        subjects = [s for unit in units for s in _not_to_be_asked(unit, stated[unit])]
        try:
            subjects += self._load_and_inspect(units, _without(stated, subjects))
            for unit, lemmas in _without(stated, subjects).items():
                subjects += self._replay_and_inspect(unit, lemmas)
        except CoqError as error:
            reason = str(error) or "it gave no answer"
            raise ToolchainError(f"The {self.backend.name} back end failed: {reason}") from error
        return subjects

    def _load_and_inspect(
        self, units: Sequence[Unit], stated: Mapping[Unit, list[Lemma]]
    ) -> list[Subject]:
        """Audits the lemmas that can be named for certain from outside their files."""
        lemmas = {unit: [x for x in stated[unit] if x.hidden_by is None] for unit in units}
        units = [unit for unit in units if lemmas[unit]]
        if not units:
            return []
        if len({unit.name for unit in units}) == len(units):
            audit = replace(units[0].setup, file=units[0].setup.folder / "TachisAudit.v")
            files = {unit.name: unit.setup.file for unit in units if self._needs_pinning(unit)}
            with pinned(audit, files) as setup, Session(self.backend, setup) as session:
                try:
                    session.run(f"Require {' '.join(unit.name for unit in units)}.")
                except Rejected:
                    if len(units) == 1:
                        return []
                else:
                    auditor = Auditor(session, self.allowed)
                    subjects = [s for u in units for s in self._name(u, lemmas[u], auditor)]
                    self._inquiry(auditor, units).settle(subjects)
                    return subjects
        # Files that compile apart may not load together: their names or universes can clash.
        middle = len(units) // 2
        halves = (units[:middle], units[middle:])
        return [subject for half in halves for subject in self._load_and_inspect(half, stated)]

    def _needs_pinning(self, unit: Unit) -> bool:
        """Coq takes the last file of a name. Rocq takes the only one, or else refuses the name."""
        paths = unit.setup.flags.load_paths
        return not self.toolchain.is_rocq or not any(p.logical_name(unit.setup.file) for p in paths)

    def _name(self, unit: Unit, lemmas: Sequence[Lemma], auditor: Auditor) -> Iterator[Subject]:
        """Gives those that have no name, in order, the names that Coq chose in their module.

        If the module has more such names, as after an `Include`, the order tells nothing.
        """
        written = {(lemma.modules, lemma.name) for lemma in lemmas}
        chosen: dict[Lemma, str] = {}
        for modules in {lemma.modules for lemma in lemmas if lemma.name is None}:
            fields = filter(CHOSEN_BY_COQ.fullmatch, auditor.fields(_join(unit, *modules)))
            names = [field for field in fields if (modules, field) not in written]
            unnamed = [x for x in lemmas if x.name is None and x.modules == modules]
            if len(names) == len(unnamed):
                chosen.update(zip(unnamed, names, strict=True))
        for lemma in lemmas:
            if lemma.name or lemma in chosen:
                yield self._subject(unit, lemma, chosen.get(lemma), auditor)

    def _replay_and_inspect(self, unit: Unit, lemmas: Sequence[Lemma]) -> list[Subject]:
        """Audits lemmas inside their file: just before the `End` that hides them, or at its end."""
        hidden: dict[Scope | None, list[Lemma]] = defaultdict(list)
        for lemma in lemmas:
            hidden[lemma.hidden_by].append(lemma)
        if not hidden:
            return []
        unnamed = {lemma.last: lemma for lemma in lemmas if lemma.name is None}
        names: dict[Lemma, str] = {}
        subjects: list[Subject] = []
        reason = "its module has no End"
        with Session(self.backend, unit.setup) as session:
            for step, sentences in zip(unit.outline.steps(), self.built[unit].steps, strict=False):
                for scope in [scope for scope in hidden if scope and scope.end == step.start]:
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
            else:
                if None in hidden:
                    subjects += self._inspect_open(session, unit, hidden.pop(None), names)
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

        subjects = [self._subject(unit, lemma, names.get(lemma), auditor) for lemma in lemmas]
        inquiry = self._inquiry(auditor, [unit])
        if lemmas[0].hidden_by is not None:
            inquiry.is_hypothesis = is_hypothesis
        inquiry.settle(subjects)
        return subjects

    def _stated(self, unit: Unit) -> list[Lemma]:
        """The lemmas whose statement Coq accepted. Of a broken step, at most the first stands."""
        built = self.built[unit]
        lost = {at for failure in built.failures for at in failure.step[1:]}
        steps = zip(unit.outline.steps(), built.steps, strict=False)
        lost |= {step.start for step, sentences in steps if not sentences}
        return [lemma for lemma in unit.outline.lemmas if lemma.at not in lost]

    def _subject(self, unit: Unit, lemma: Lemma, chosen: str | None, auditor: Auditor) -> Subject:
        name = full_name(unit, lemma, chosen)
        exists = not lemma.mutual or auditor.full_name(name) is not None
        return Subject(unit, lemma, name, self.statements.get(name), exists)

    def _inquiry(self, auditor: Auditor, units: Sequence[Unit]) -> Inquiry:
        rejected = {u.name: self.rejected[u] for u in closure(units) if u in self.rejected}
        rejected |= self.installed.rejected(units[0], lambda: auditor.libraries)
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


def _not_to_be_asked(unit: Unit, lemmas: Sequence[Lemma]) -> Iterator[Subject]:
    """The lemmas whose name, once the file is compiled, is gone or may be another's."""
    latest = {(x.modules, x.name): x for x in lemmas if not (x.mutual or x.is_section_local)}
    for lemma in lemmas:
        if lemma.is_section_local:
            name = full_name(unit, lemma)
            yield Subject(unit, lemma, name, assumptions={name: AXIOM})
        elif lemma.name and not lemma.mutual and latest[lemma.modules, lemma.name] is not lemma:
            yield _unaudited(unit, lemma, "a later lemma has its name")
        elif lemma.keyword in THEOREMS and not any(proof.ending for proof in lemma.proofs):
            yield _unaudited(unit, lemma, "the end of its proof was not found")


def _without(
    lemmas: Mapping[Unit, list[Lemma]], subjects: Sequence[Subject]
) -> dict[Unit, list[Lemma]]:
    settled = {subject.lemma for subject in subjects}
    return {unit: [x for x in own if x not in settled] for unit, own in lemmas.items()}


def _join(unit: Unit, *parts: str) -> str:
    return ".".join([unit.name, *parts])


def _latest_name(session: Session) -> str:
    """What was defined last. Coq puts one with no body in `*** [ ]`."""
    found = re.search(r"[\w'.]+", session.query("Inspect 1."))
    return last_part(found[0]) if found else ""


def _unaudited(unit: Unit, lemma: Lemma, reason: object) -> Subject:
    name = full_name(unit, lemma)
    return Subject(unit, lemma, name, assumptions={name: f"{UNKNOWN}: {reason}"})
