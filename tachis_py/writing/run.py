"""Chooses the claims that `infer --write` adds: those that `check` proves in the new text.

`check` assumes less than `infer` does, and searches afresh, so a theorem that was inferred is not
always one that it can find again. Nothing is written on trust.
"""

import ast
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from tachis_py import Model, frontend
from tachis_py.check.run import check
from tachis_py.check.selection import loader_for
from tachis_py.errors import InputError
from tachis_py.frontend import SourceError
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.report import Item, Problem, Report
from tachis_py.writing import claims
from tachis_py.writing.advice import concessions
from tachis_py.writing.claims import Arguments
from tachis_py.writing.text import Edit, Text, first_line

MOST_CONCESSIONS = 3  # each of which takes another run of `check`
NAMES_A_LIMIT = "its bound has a `most(...)`, which a claim cannot name"


@dataclass
class Draft:
    """A file with the claims still to try for each function. The first of each is in `content`."""

    text: Text
    forms: dict[int, list[Arguments]] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    concessions: Counter[int] = field(default_factory=Counter)

    @property
    def edits(self) -> list[Edit]:
        firsts = {line: forms[0] for line, forms in self.forms.items()}
        return claims.added(self.text, firsts) if firsts else []

    @property
    def content(self) -> bytes:
        return self.text.edited(self.edits)

    def retry(self, line: int, failure: Item | Problem | None) -> None:
        """Has the claims say what `infer` took for granted, or else goes on to the next form."""
        forms = self.forms[line]
        outside = ast.literal_eval(forms[0].get("outside", "()"))
        allowed = dict(concessions(failure, outside)) if isinstance(failure, Item) else {}
        self.concessions[line] += bool(allowed)
        if allowed and self.concessions[line] <= MOST_CONCESSIONS:
            self.forms[line] = [{**form, **allowed} for form in forms]
        elif forms[1:] and not allowed:
            del forms[0]
        else:
            del self.forms[line]


def drafts(
    report: Report, options: Options, model: Model | None
) -> tuple[dict[Path, Draft], list[str]]:
    """The files that gain a claim, and a note on each proved function that cannot be given one."""
    found, notes = _first_drafts(report, options, model)
    options = replace(options, shard=None, listener=None)
    while found := {file: draft for file, draft in found.items() if draft.forms}:
        contents = {file: draft.content for file, draft in found.items()}
        targets = [
            f"{f}::{draft.names[line]}" for f, draft in found.items() for line in draft.forms
        ]
        outcomes = _checked(targets, replace(options, unsaved=contents), model)
        is_settled = True
        for file, draft in found.items():
            for line, failure in _failures(draft, Text(contents[file]), outcomes[shown(file)]):
                is_settled = False
                draft.retry(line, failure)
                if line not in draft.forms:
                    why = f"`tachis check` would not prove it: {_why(failure)}"
                    notes.append(_passed_over(f"{shown(file)}:{line}", draft.names[line], why))
        if is_settled:
            break
    return found, notes


def _first_drafts(
    report: Report, options: Options, model: Model | None
) -> tuple[dict[Path, Draft], list[str]]:
    proved: defaultdict[Path, list[Item]] = defaultdict(list)
    for item in report.items:
        if item.status == "proved":
            proved[Path(os.path.abspath(item.file))].append(item)
    loader, found, notes = loader_for(options), dict[Path, Draft](), list[str]()
    is_implied = model is None and options.count is None
    for file, items in proved.items():
        try:
            draft = Draft(Text(loader.shelf.main(file).data))
            for item in items:
                module = frontend.read(file, name=item.name, vague=True, loader=loader)
                for function in module.items:
                    if function.line == item.line and not function.has_spec:
                        node = draft.text.functions[item.line]
                        forms = claims.forms(item, function, node, implied=is_implied)
                        if forms:
                            draft.forms[item.line], draft.names[item.line] = forms, item.name
                        else:
                            notes.append(_passed_over(item.place, item.name, NAMES_A_LIMIT))
            _ = draft.content
        except (SourceError, ValueError) as error:
            notes.append(f"{shown(file)} was left as it is: {error}")
        else:
            found[file] = draft
    return found, notes


def _checked(
    targets: list[str], options: Options, model: Model | None
) -> defaultdict[str, list[Item | Problem]]:
    """By file."""
    outcomes: defaultdict[str, list[Item | Problem]] = defaultdict(list)
    try:
        report = check(targets, options, model)
    except InputError:  # None of the claims can be read.
        return outcomes
    for outcome in list[Item | Problem]([*report.items, *report.errors]):
        outcomes[outcome.file].append(outcome)
    return outcomes


def _failures(
    draft: Draft, new: Text, outcomes: list[Item | Problem]
) -> Iterator[tuple[int, Item | Problem | None]]:
    """Each new claim that is not proved, by the line that its function had."""
    moved = dict(zip(sorted(draft.text.functions), sorted(new.functions), strict=True))
    for line in list(draft.forms):
        head = range(first_line(new.functions[moved[line]]), moved[line] + 1)
        outcome = next((each for each in outcomes if each.line in head), None)
        if not (isinstance(outcome, Item) and outcome.status == "proved"):
            yield line, outcome


def _why(failure: Item | Problem | None) -> str:
    """Without its line, which is one of a text that is not written."""
    message = (failure and failure.message) or "it cannot be read there"
    return re.sub(r"^(\w+( at)?   +)?(line \d+: )?", "", message.partition("\n")[0])


def _passed_over(place: str, name: str, why: str) -> str:
    return f"{place}: no claim was added to {name}, since {why}"
