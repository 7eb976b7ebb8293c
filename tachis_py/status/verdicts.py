"""Words what the build and the audit found as the items of a report."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from tachis_py.prover.audit import AXIOM
from tachis_py.prover.outline import Lemma
from tachis_py.report import Item, Problem
from tachis_py.status.build import Built
from tachis_py.status.inspector import full_name
from tachis_py.status.repair import Failure
from tachis_py.status.taint import UNKNOWN, Subject, owner
from tachis_py.status.workspace import Unit


@dataclass
class FileReport:
    """What is kept of a file between runs. `whole` and `rechecked` are as in `Built`."""

    items: list[Item]
    errors: list[Problem]
    whole: bool
    rechecked: list[str] | None

    def as_json(self) -> Any:
        return asdict(self)

    @staticmethod
    def from_json(data: Any) -> "FileReport":
        items = [Item(**item) for item in data["items"]]
        errors = [Problem(**error) for error in data["errors"]]
        return FileReport(items, errors, data["whole"], data["rechecked"])


@dataclass
class Verdicts:
    """Takes files in the order of the build, so that the path to a taint can be continued."""

    unproved: dict[str, Item] = field(default_factory=dict)
    rank: dict[str, int] = field(default_factory=dict)

    def note(self, item: Item) -> Item:
        if item.status != "proved":
            self.unproved[item.name] = item
            self.rank[item.name] = len(self.rank)
        return item

    def report(self, unit: Unit, built: Built, subjects: Sequence[Subject]) -> FileReport:
        audited = {subject.lemma: subject for subject in subjects if subject.exists}
        steps = zip(unit.outline.steps(), built.seconds, strict=False)
        seconds = {step.start: spent for step, spent in steps}
        items, errors, unclaimed = [], [*_unlisted_admissions(unit)], list(built.failures)
        for lemma in unit.outline.lemmas:
            if lemma.mutual and lemma not in audited:
                continue
            starts = {lemma.at, *(proof.first for proof in lemma.proofs)}
            failures = [f for f in built.failures if any(at in f.step for at in starts)]
            unclaimed = [failure for failure in unclaimed if failure not in failures]
            item = self._item(unit, lemma, audited.get(lemma), failures, built.unusable)
            if lemma.tentative and not failures:
                if item.name in map(owner, item.assumptions):
                    errors.append(Problem("", item.line, f"{item.name} has an admitted obligation"))
                continue
            spent = sum(seconds.get(at, 0.0) for at in starts)
            items.append(self.note(replace(item, seconds=round(spent, 3))))
        errors += [Problem("", failure.line, failure.message) for failure in unclaimed]
        if built.unusable and not (items or errors):
            errors.append(Problem("", 1, f"not compiled: {built.unusable}"))
        return FileReport(items, errors, built.is_whole, built.rechecked)

    def _item(
        self,
        unit: Unit,
        lemma: Lemma,
        subject: Subject | None,
        failures: Sequence[Failure],
        unusable: str | None,
    ) -> Item:
        statement = unit.outline.sentences[lemma.at]
        name = subject.name if subject else full_name(unit, lemma)
        own = lemma.mutual and re.search(rf"\bwith\s+{lemma.name}(?![\w'])", statement.text)
        line = statement.line + (statement.text.count("\n", 0, own.end()) if own else 0)
        item = Item("lemma", name, "", line, "blocked", theorem=statement.text)
        if failures:
            first = failures[0]
            return replace(item, status=first.status, message=f"line {first.line}: {first.message}")
        if subject is None:
            return replace(item, message=unusable)
        if subject.mismatch:
            message = f"it does not prove {subject.statement}: {subject.mismatch}"
            return replace(item, status="failed", message=message)
        if not subject.assumptions:
            return replace(item, status="proved")
        axioms = (source for source, why in subject.assumptions.items() if why == AXIOM)
        if holes := [axiom for axiom in axioms if name in (axiom, owner(axiom))]:
            return replace(item, status="admitted", assumptions=sorted(holes))
        paths = {source: self._path(subject, source) for source in sorted(subject.assumptions)}
        message = "\n".join(self._reason(p, subject.assumptions[s]) for s, p in paths.items())
        return replace(item, status="tainted", assumptions=[*paths], paths=paths, message=message)

    def _path(self, subject: Subject, source: str) -> list[str]:
        """From the lemma to the source, each resting on the next.

        Of the lemmas that it uses and that rest on the source, no other can use the last stated.
        """
        used = (self.unproved.get(name) for name in subject.uses if name != subject.name)
        between = [item for item in used if item and source in item.assumptions]
        onward = [source]
        if between:
            nearest = max(between, key=lambda item: self.rank[item.name])
            onward = nearest.paths.get(source) or [nearest.name, source]
        return list(dict.fromkeys([subject.name, *onward]))

    def _reason(self, path: list[str], why: str) -> str:
        source = path[-1]
        if why.startswith(UNKNOWN):
            return f"Coq cannot tell, since it {why}"
        if why == AXIOM and source in self.unproved:
            admitted = self.unproved[source].status == "admitted"
            why = "is admitted" if admitted else "has no valid proof"
        through = f", through {' -> '.join(path[1:-1])}" if len(path) > 2 else ""
        return f"rests on {source}, which {why}{through}"


def _unlisted_admissions(unit: Unit) -> Iterator[Problem]:
    for at in unit.outline.admissions:
        yield Problem("", unit.outline.sentences[at].line, "this admits a proof of no listed lemma")
    for line, file in unit.side.admitting:
        yield Problem("", line, f"this loads {file.name}, which admits a proof")
