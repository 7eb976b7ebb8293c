"""The report for a terminal."""

import re
from collections.abc import Iterator
from textwrap import indent

from tachis_py.report.model import Item, Report

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
COLOURS = {"proved": 32, "admitted": 33, "tainted": 33, "open": 33, "unsupported": 33}
RED = 31
LONGEST_BOUND = 200  # that is printed after its short form


def render(report: Report, *, colour: bool = False, printed: int = 0) -> str:
    """Without the first few items, if so many were `printed` as they came."""
    blocks = [printable(f"note: {note}") for note in report.notes]
    blocks += [block(item, colour=colour) for item in report.items[printed:]]
    blocks += [printable(f"{e.file}:{e.line}: error: {e.message}") for e in report.errors]
    for change in report.changes or []:
        label = "worse" if change.worse else "changed"
        blocks.append(printable(f"{change.file}:{change.line}: {label}: {change.message}"))
    return "\n".join([*blocks, "", report.summary, ""])


def block(item: Item, *, colour: bool = False) -> str:
    status = f"\x1b[{COLOURS.get(item.status, RED)}m{item.status}\x1b[0m" if colour else None
    head = printable(f"{item.place}  {item.name}  ") + (status or item.status)
    return "\n".join(filter(None, [head, indent(printable(details(item)), "  ")]))


def details(item: Item) -> str:
    """All that there is to say of an item besides its name, place and status."""
    lines = [f"{label:<10}{value}" for label, value in facts(item) if value]
    lines += filter(None, [item.message])
    if item.status == "open" and item.theorem is not None:
        lines.append(f"to prove it in Coq, start from: tachis gen {item.file}::{item.name}")
    return "\n".join(lines)


def facts(item: Item) -> Iterator[tuple[str, str | None]]:
    if item.is_exact:
        yield "cost ==", f"{item.bound}  ({item.model})"
    elif item.bound is not None and (short := item.shorter):
        when = f" when {short.when}" if short.when != "True" else ""
        yield "cost <=", f"{short.bound}{when}  ({item.model})"
        elided = f"{len(item.bound)} characters, which --format json has"
        yield "in full", item.bound if len(item.bound) <= LONGEST_BOUND else elided
    elif item.bound is not None:
        label = "cost <=" if item.status == "proved" else "claimed"
        yield label, f"{item.bound}  ({item.model})"
    yield from sides(item)
    if item.status == "proved" or item.lower or item.ends:
        yield "for all", ", ".join(f"{name}: {type}" for name, type in item.inputs.items())
        if sum(type.startswith("list") for type in item.inputs.values()) > 1:
            yield "where", "the lists are distinct"
    yield "requires", item.requires
    yield "ensures", item.ensures
    yield "may raise", ", ".join(item.raises)
    yield from conditions(item)
    yield "proof", item.proof


def sides(item: Item) -> Iterator[tuple[str, str]]:
    """What is proved besides an upper bound. Of an inferred one, it always says whether it ends."""
    if item.lower is not None and not item.is_exact:
        yield "cost >=", item.lower + f"  ({item.model})" * (item.bound is None)
    for tail in item.tails:
        yield "tail", f"above {tail.bound} with a chance of at most {tail.chance}"
    if item.ends:
        unless = ", if all that is not followed does"
        yield "ends", "with probability 1" + unless * item.has_unknowns
    elif item.inferred and item.status in ("proved", "refuted", "open"):
        yield "ends", "not shown"


def conditions(item: Item) -> Iterator[tuple[str, str]]:
    """What the claim rests on, beyond `requires`."""
    if item.outside:
        yield "outside", f"{', '.join(item.outside)}  (cost not counted)"
    for sentence in item.provided:
        yield "provided", sentence
    if item.guessed:
        types = "types" if len(item.guessed) > 1 else "type"
        yield "guessed", f"the {types} of {', '.join(item.guessed)}"


def printable(text: str) -> str:
    """With control characters spelt out, so that a user's text cannot drive what shows it."""
    return CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
