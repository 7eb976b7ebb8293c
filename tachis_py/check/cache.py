"""Remembers what automation decided about a function, under all that the verdict depends on."""

import ast
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from tachis_py import locations, pruning
from tachis_py.check.items import SEARCH_DIED, item_of
from tachis_py.digest import digest
from tachis_py.emit.program import definitions
from tachis_py.frontend import Function, Subject, Unsupported
from tachis_py.frontend.models import model_folders
from tachis_py.frontend.project import Project
from tachis_py.options import Options
from tachis_py.prover.library import Library
from tachis_py.report import Item
from tachis_py.report.json import item_from_json, item_to_json
from tachis_py.store import Store, tool_digest

LINE_COMMENT = re.compile(r"^ *\(\* line (\d+) \*\)\n", re.M)
LINE = re.compile(r"\bline (\d+)")
# The others say that Coq or the machine was in trouble, which the next run may not be.
LASTING = ("proved", "refuted", "open", "unsupported")


class Verdicts:
    """A proof stands when its function moves in the file. The other verdicts name lines.

    One that may have come from a coarse translation stands while no file that it can read changes,
    or else if `replay` finds that its translations have not.
    """

    def __init__(self, library: Library, options: Options, *, infer: bool) -> None:
        self.store, self.infer = Store(pruning.VERDICTS.claim()), infer
        self.context = digest(
            tool_digest(),
            library.key,
            str(infer),
            str(float(options.effort)),
            repr((options.lower, options.tails)),
            *sorted(options.allowed_axioms),
        )

    def get(self, function: Subject) -> Item | None:
        key, details = self._keys(function)
        entry = self.store.get(key)
        if entry and (not entry["details"] or entry["details"] == _whole(function, details)):
            item: Item | None = item_from_json(entry["item"])
        elif item := self._replayed(function):
            self.put(function, item)
        return item and replace(item, file=locations.shown(function.file), line=function.line)

    def put(self, function: Subject, item: Item, trail: Sequence[object] = ()) -> None:
        if item.status in LASTING and item.message != SEARCH_DIED:
            key, details = self._keys(function)
            is_exact_proof = item.status == "proved" and " meets " in (item.theorem or "")
            details = "" if is_exact_proof else _whole(function, details)
            self.store.put(key, {"details": details, "item": item_to_json(item)})
            if trail and details:
                self.store.put(self._name(function), {"trail": trail, "item": item_to_json(item)})

    def _replayed(self, function: Subject) -> Item | None:
        if (entry := self.store.get(self._name(function))) is None:
            return None
        from tachis_py.check.replay import replayed

        infer = self.infer or not function.has_spec
        return replayed(function, infer, entry["trail"], item_from_json(entry["item"]))

    def _name(self, function: Subject) -> str:
        written = function.target.spec.options if function.target else {}
        claim = {option: ast.dump(value) for option, value in written.items()}
        return digest(self.context, "trail", str(function.file), function.name, repr(claim))

    def _keys(self, function: Subject) -> tuple[str, str]:
        if isinstance(function, Unsupported):
            return digest(self.context, repr((function.file, item_of(function, "open")))), ""
        key, lines = fingerprint(function)
        return digest(self.context, key), digest(repr((function.file, lines)))


def fingerprint(function: Function) -> tuple[str, list[int]]:
    """All that the search is given but the lines, and those. The text has all that it calls."""
    program, text = function.program, definitions(function)
    claim = function.name, function.has_spec, function.model, function.count, function.parameters
    hints = [(hint.condition, hint.credits) for hint in program.hints]
    exceptions = [(e.name, e.code, sorted(e.ancestors)) for e in program.exceptions]
    facts = claim, function.claim, function.guards, function.result, hints, exceptions
    stated = item_of(function, "open")
    conditions = stated.inputs, stated.outside, stated.provided, stated.guessed
    notes = ""
    if unknowns := program.unknowns:
        notes = repr(([f"line {n} {note}" for n, note in unknowns.loops], unknowns.obstacles))
    lines = [function.line, *map(int, LINE_COMMENT.findall(text) + LINE.findall(notes))]
    key = digest(repr((facts, conditions)), LINE_COMMENT.sub("", text), LINE.sub("", notes))
    return key, lines


def _whole(function: Subject, details: str) -> str:
    return digest(details, _sources(function.target.spec.project) if function.target else "")


@lru_cache(maxsize=1)
def _sources(project: Project) -> str:
    models = (file for folder in model_folders(project) for file in sorted(folder.glob("*.py")))
    own = (part for source in project.sources for part in (str(source.path), source.data))
    return digest(*own, *(part for file in models for part in (file.name, file.read_bytes())))
