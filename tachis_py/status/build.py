"""Compiles the files of a workspace, each once those that it needs have compiled."""

import re
from bisect import bisect_left
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import Any

from tachis_py.options import Options
from tachis_py.prover import batch
from tachis_py.prover.audit import switches_checks_off
from tachis_py.prover.backends import Backend
from tachis_py.prover.outline import Outline, outline
from tachis_py.prover.processes import threads
from tachis_py.prover.sentences import IDENTIFIER
from tachis_py.prover.session import Session
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status.repair import Failure, repair
from tachis_py.status.workspace import Unit, closure
from tachis_py.store import Store


@dataclass
class Built:
    """What became of a file. If it has `failures`, what was compiled is the repaired text.

    `steps` has the sentences of that text, and `seconds` the time, for each step of the outline.
    `unusable` says why nothing could be compiled. `rechecked` is None unless coqchk rejected
    the file, and then has the constants that it had passed by then. A result is `unsteady`
    if it rests on a file that coqdep did not know it needs, so that no key covers that file.
    """

    steps: list[list[str]] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    unusable: str | None = None
    rechecked: list[str] | None = None
    unsteady: bool = False

    @property
    def is_whole(self) -> bool:
        """Whether other files can be compiled on top of it."""
        return not self.failures and self.unusable is None


@dataclass(frozen=True)
class Builder:
    toolchain: Toolchain
    backend: Backend
    options: Options
    stamps: Store
    project: Sequence[Unit]

    def build_all(self, units: Sequence[Unit], broken: Collection[Unit]) -> dict[Unit, Built]:
        """Builds units and what they need, but nothing on top of those known to be broken."""
        for unit in self.project:
            if self._stamp(unit) is None:
                unit.setup.file.with_suffix(".vo").unlink(missing_ok=True)
        graph = {unit: unit.needs for unit in closure(units)}
        order = TopologicalSorter(graph)
        order.prepare()
        built: dict[Unit, Built] = {}
        running: dict[Future[Built], Unit] = {}

        def finish(unit: Unit, result: Built) -> None:
            built[unit] = result
            order.done(unit)
            self.options.progress("Compiling", len(built), len(graph))

        with threads(self.options.jobs) as pool:
            while order.is_active():
                for unit in order.get_ready():
                    if bad := [need.name for need in unit.needs if not built[need].is_whole]:
                        finish(unit, Built(unusable=f"it needs {bad[0]}, which did not compile"))
                    elif unit in broken:
                        finish(unit, Built(unusable="it did not compile"))
                    else:
                        unsteady = any(built[need].unsteady for need in unit.needs)
                        running[pool.submit(self._build, unit, unsteady)] = unit
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    finish(running.pop(future), future.result())
        return built

    def _build(self, unit: Unit, unsteady: bool) -> Built:
        if unit.obstacle:
            return _hopeless(unit.obstacle)
        if not re.fullmatch(IDENTIFIER, unit.setup.file.stem):
            return _hopeless("Coq cannot compile a file whose name is not an identifier")
        if unit.source.content.startswith((BOM_UTF16_LE, BOM_UTF16_BE)):
            return _hopeless("this file is saved as UTF-16, and Coq reads only UTF-8")
        if stamp := self._stamp(unit):
            unit.outline = unit.outline.joined(stamp["inner"])
            return Built(_texts(unit.outline), stamp["seconds"], rechecked=stamp["rechecked"])

        as_written = self._straighten(unit)
        first = self._compile(unit, _step_ends(unit.outline), self.options.timeout)
        unit.outline = unit.outline.joined(_inner_periods(unit.outline, first))
        if first.error is None:
            built = Built(_texts(unit.outline), _seconds(unit.outline, first))
        else:
            built = self._repair(unit)
        if as_written and built.is_whole:
            line = re.search(r", line (\d+), ", as_written)
            built.failures.append(
                Failure(range(0), int(line[1]) if line else 1, "failed", as_written)
            )
        built.unsteady = unsteady or self._requires_more(unit)
        if built.unusable is None and _may_hide_unchecked_terms(unit):
            slack = 10 * sum(built.seconds)
            built.rechecked = batch.recheck(self.toolchain, unit.setup, unit.name, slack)
        if built.is_whole and not built.unsteady:
            stamp = {"state": _state(unit), "seconds": built.seconds, "rechecked": built.rechecked}
            self.stamps.put(unit.identity, {**stamp, "inner": sorted(unit.outline.inner)})
        return built

    def _stamp(self, unit: Unit) -> Any:
        """What was noted of the compiled file, if that is up to date."""
        stamp = self.stamps.get(unit.identity)
        return stamp if stamp and stamp["state"] == _state(unit) else None

    def _straighten(self, unit: Unit) -> str | None:
        """Leaves the outline's text in the copy. Gives any error of the file as written."""
        text = unit.outline.source.encode(errors="surrogateescape")
        if text == unit.source.content:
            return None
        ends = _step_ends(outline(unit.source.content.decode(errors="surrogateescape")))
        error = self._compile(unit, ends, self.options.timeout).error
        unit.setup.file.write_bytes(text)
        return error and error.replace(str(unit.setup.file), unit.setup.file.name)

    def _requires_more(self, unit: Unit) -> bool:
        unforeseen = batch.required(unit.setup) - {need.name for need in unit.needs}
        others = [other for other in self.project if other.name in unforeseen]
        return bool(others) and not set(closure([unit])).issuperset(others)

    def _repair(self, unit: Unit) -> Built:
        with Session(self.backend, unit.setup) as session:
            found = repair(session, unit.outline, self.options.timeout)
        unit.outline = found.outline
        built = Built(found.accepted, found.seconds, found.failures)
        if found.missing:
            built.unusable = f"the Require on line {found.failures[-1].line} failed"
            return built
        if found.failures:
            text = "\n".join(sentence for step in found.accepted for sentence in step)
            unit.setup.file.write_text(text, "utf-8", "surrogateescape")
        # Each step has just run within the limit, so only a hang needs stopping.
        if error := self._compile(unit, [], self.options.timeout + 10 * sum(found.seconds)).error:
            built.failures.append(Failure(range(0), 1, "failed", error, passing=True))
            built.unusable = "its file did not compile"
        return built

    def _compile(self, unit: Unit, step_ends: list[int], timeout: float) -> batch.Compilation:
        unit.setup.file.with_suffix(".vo").unlink(missing_ok=True)
        return batch.compile_file(self.toolchain, unit.setup, step_ends, timeout)


def _state(unit: Unit) -> str | None:
    """Names the compiled file as it is on disk, with what it was compiled from."""
    compiled = unit.setup.file.with_suffix(".vo")
    return f"{unit.key} {compiled.stat().st_mtime_ns}" if compiled.exists() else None


def _hopeless(reason: str) -> Built:
    return Built(failures=[Failure(range(0), 1, "failed", reason, passing=True)], unusable=reason)


def _texts(outline: Outline) -> list[list[str]]:
    return [[outline.sentences[at].text for at in step] for step in outline.steps()]


def _byte_ends(outline: Outline) -> list[int]:
    """Where each sentence ends, as coqc counts: in bytes, but for a byte-order mark."""
    ends, characters, size = [], int(outline.source.startswith("\ufeff")), 0
    for sentence in outline.sentences:
        size += len(outline.source[characters : sentence.end].encode(errors="surrogateescape"))
        characters = sentence.end
        ends.append(size)
    return ends


def _step_ends(outline: Outline) -> list[int]:
    ends = _byte_ends(outline)
    return [ends[step[-1]] for step in outline.steps()]


def _seconds(outline: Outline, compilation: batch.Compilation) -> list[float]:
    ends = _step_ends(outline)
    seconds = [0.0] * (len(ends) + 1)
    for _, end, spent in compilation.ran:
        seconds[bisect_left(ends, end)] += spent
    return seconds


def _inner_periods(outline: Outline, compilation: batch.Compilation) -> Iterator[int]:
    """Those that coqc read past. A proof can print false timings, but cannot hide true ones."""
    ends = _byte_ends(outline)
    true_ends = {end for _, end, _ in compilation.ran}
    for start, end, _ in compilation.ran:
        for at in range(bisect_left(ends, start + 1), bisect_left(ends, end)):
            if ends[at] not in true_ends:
                yield outline.sentences[at].end


def _may_hide_unchecked_terms(unit: Unit) -> bool:
    """Applying a functor copies terms without checking them again.

    The copy of a term that was accepted with a check switched off shows no trace of that to
    `Print Assumptions`. Only coqchk can tell, and this says when it is worth asking.
    """
    texts = [" ".join(unit.setup.flags.arguments).encode(), unit.source.content]
    return (
        unit.outline.copies_terms or bool(unit.side.loaded) or any(map(switches_checks_off, texts))
    )
