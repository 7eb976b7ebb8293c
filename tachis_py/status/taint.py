"""Finds exactly which lemmas rest on something that is not allowed, in few queries.

One query clears any number of lemmas, at the price of one. So only a lemma that looks suspect
is asked about alone, and the others together, in halves if the answer is not clean.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from tachis_py.prover.audit import AXIOM, Auditor, Evidence, last_part
from tachis_py.prover.backends.server import Rejected
from tachis_py.prover.outline import Lemma
from tachis_py.prover.sentences import IDENTIFIER
from tachis_py.status.workspace import Unit

UNKNOWN = "could not be audited"
UNCHECKED = "coqchk rejects, so Coq cannot tell whether the part used here is sound"


@dataclass(eq=False)
class Subject:
    """A lemma under audit, and what the audit finds.

    `assumptions` maps a full name to what is wrong with it. If there are any, `uses` has the
    project's lemmas that this one rests on. `mismatch` is set if it is not the `statement`.
    One that follows a `with` of some notation looks like a lemma, but no such lemma `exists`.
    """

    unit: Unit
    lemma: Lemma
    name: str
    statement: str | None = None
    exists: bool = True
    assumptions: dict[str, str] = field(default_factory=dict)
    uses: list[str] = field(default_factory=list)
    mismatch: str | None = None

    @property
    def term(self) -> str:
        return f"@{self.name}" if self.statement is None else f"(@{self.name} : {self.statement})"

    @cached_property
    def words(self) -> set[str]:
        sentences = self.unit.outline.sentences[self.lemma.at : self.lemma.last + 1]
        return {word for sentence in sentences for word in re.findall(IDENTIFIER, sentence.code)}


@dataclass
class Inquiry:
    """`lemma_names` are the last parts of the names of the project's lemmas.

    `rejected` maps each file that coqchk rejected to the constants that it passed. `suspects`
    are words whose mention makes a lemma worth a query of its own; they affect only speed.
    A hypothesis is a parameter of a functor or a module type, which is no axiom.
    """

    auditor: Auditor
    lemma_names: Collection[str]
    rejected: Mapping[str, Collection[str]]
    suspects: set[str]
    is_hypothesis: Callable[[str], bool] = lambda name: False

    def settle(self, subjects: Sequence[Subject]) -> None:
        together = []
        for subject in (subject for subject in subjects if subject.exists):
            if len(subjects) == 1 or not self.suspects.isdisjoint(subject.words):
                self._settle_one(subject)
            else:
                together.append(subject)
        if together and not self._are_clean(together):
            middle = len(together) // 2
            self.settle(together[:middle])
            self.settle(together[middle:])

    def _are_clean(self, subjects: Sequence[Subject]) -> bool:
        try:
            return not self._examine(subjects, constants=bool(self.rejected)).assumptions
        except Rejected:
            return False

    def _settle_one(self, subject: Subject) -> None:
        try:
            evidence = self._examine([subject], constants=True)
        except Rejected as error:
            subject.mismatch = str(error) if subject.statement else None
            subject.assumptions = {subject.name: f"{UNKNOWN}: {' '.join(str(error).split())}"}
            return
        subject.assumptions = evidence.assumptions
        if evidence.assumptions:
            self.suspects.update(last_part(name) for name in [subject.name, *evidence.assumptions])
            near = (name for name in evidence.constants if last_part(name) in self.lemma_names)
            subject.uses = [self.auditor.full_name(name) or name for name in near]

    def _examine(self, subjects: Sequence[Subject], *, constants: bool) -> Evidence:
        evidence = self.auditor.examine([subject.term for subject in subjects], constants=constants)
        found = {
            name: why
            for name, why in evidence.assumptions.items()
            if why != AXIOM or not self.is_hypothesis(name)
        }
        for file, passed in self.rejected.items():
            if any(name not in passed for name in self.auditor.within(file, evidence.constants)):
                found[file] = UNCHECKED
        return Evidence(found, evidence.constants)


def owner(name: str) -> str:
    """Coq names a program's obligations and a morphism's proof after it."""
    return re.sub(r"((_func|_obligations)?_obligation_\d+|_Proper)$", "", name)
