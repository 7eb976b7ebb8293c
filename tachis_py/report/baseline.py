"""Holds a report against an earlier one, so that only what got worse fails."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tachis_py.report.model import Change, Item, Report


def compare(report: Report, baseline: Report) -> Report:
    """A shard cannot tell what has gone; that is left to the joined report."""
    before, now = _by_identity(baseline), _by_identity(report)
    changes = [
        Change(item.file, item.line, item.name, worse, f"{item.name} {what}")
        for identity, item in now.items()
        for worse, what in _differences(before.get(identity), item)
    ]
    if report.shard is None:
        for item in (item for identity, item in before.items() if identity not in now):
            message = f"{item.name} was {item.status}, and has gone"
            changes.append(
                Change(item.file, item.line, item.name, item.status == "proved", message)
            )
    known = Counter((error.file, error.message) for error in baseline.errors)
    for error in report.errors:
        known[error.file, error.message] -= 1
        if known[error.file, error.message] < 0:
            changes.append(Change(error.file, error.line, "", True, "this error is new"))
    return replace(report, changes=sorted(changes))


def _by_identity(report: Report) -> dict[tuple[str, str, int], Item]:
    """A lemma is known by its full name, and a function by its file and name, never by its line."""
    seen: Counter[tuple[str, str]] = Counter()
    found = {}
    for item in report.items:
        name = item.file if item.kind == "function" else "", item.name
        found[*name, seen[name]] = item
        seen[name] += 1
    return found


def _differences(old: Item | None, new: Item) -> Iterator[tuple[bool, str]]:
    """Each way in which an item changed, and whether that is for the worse."""
    if old is None:
        yield new.status != "proved", f"is new, and {new.status}"
        return
    if old.status != new.status:
        yield old.status == "proved", f"was {old.status}, and is now {new.status}"
    if added := sorted(set(new.assumptions) - set(old.assumptions) - {new.name}):
        yield True, f"has a new assumption: {', '.join(added)}"
    if old.status == new.status:
        yield from _sides(old, new)
    if old.status == new.status == "proved" and new.kind == "function":
        if raises := sorted(set(new.raises) - set(old.raises)):
            yield True, f"may now raise {', '.join(raises)}"
        yield from _new_conditions(old, new)
        if old.model != new.model:
            yield True, f"was bounded in the model {old.model}, and now is in {new.model}"
        elif old.bound is not None and new.bound is None:
            yield True, "no longer has a bound"
        elif (old.bound, old.requires) != (new.bound, new.requires):
            from tachis_py.report.claims import compare_claims

            yield from compare_claims(old, new)


def _sides(old: Item, new: Item) -> Iterator[tuple[bool, str]]:
    """What `infer` found of a function is not lost because its claim does not say it."""
    is_asked = new.inferred or not old.inferred
    if old.ends and not new.ends and is_asked:
        yield True, "is no longer shown to end"
    if new.ends and not old.ends and "ends" not in old.unrecorded:
        yield False, "is now shown to end"
    before, now = _bounds(old), _bounds(new)
    for name in before | now:
        if name not in before:
            yield False, f"now has a {name}"
        elif name not in now:
            yield from [(True, f"no longer has a {name}")] * is_asked
        elif before[name] != now[name] and old.model == new.model:
            from tachis_py.report.claims import compare_bounds

            yield from compare_bounds(old, new, name, before[name], now[name])


def _bounds(item: Item) -> dict[str, str]:
    tails = {f"tail at {tail.chance:g}": tail.bound for tail in item.tails}
    return tails if item.lower is None else {"lower bound": item.lower, **tails}


def _new_conditions(old: Item, new: Item) -> Iterator[tuple[bool, str]]:
    """A baseline that does not record a field cannot tell that an entry of it is new."""
    for field, worse, what in (
        ("outside", True, "no longer counts the cost of"),
        ("provided", True, "now holds only provided that"),
        ("guessed", False, "now has a guessed type for"),
    ):
        for entry in getattr(new, field):
            if entry not in getattr(old, field):
                yield worse and field not in old.unrecorded, f"{what} {entry}"
