"""A simulation as text: the mean beside the bound, and a histogram."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

from tachis_py.simulate.bounds import Bound, OtherBound
from tachis_py.simulate.run import Simulation

_BINS = 12
_BAR_WIDTH = 40
_Z_95 = 1.96
_SURELY_ABOVE = 5  # standard errors


def render(simulation: Simulation) -> str:
    inputs = ", ".join(f"{name}={value}" for name, value in simulation.inputs.items())
    rows = {"runs": f"{len(simulation.costs):,}, with seed {simulation.seed}"}
    mean, margin = simulation.mean, _Z_95 * simulation.standard_error
    if simulation.cut_off:
        rows["cut off"] = f"{simulation.cut_off:,} did not end in time, and count their cost so far"
        rows["mean"] = f"at least {mean:.6g}"
    else:
        rows["mean"] = f"{mean:.6g}, with 95% confidence {mean - margin:.6g} to {mean + margin:.6g}"
    if simulation.raised:
        rows["raised"] = ", ".join(f"{name} in {n:,}" for name, n in simulation.raised.items())
    rows["bound"] = _bound(simulation)
    if simulation.outside:
        rows["outside"] = ", ".join(simulation.outside)
    counted = f"calls of {simulation.count}" if simulation.count else simulation.model
    lines = [f"{simulation.name}({inputs})  {counted}"]
    others = [_other(simulation, each) for each in simulation.others]
    lines += [f"  {label:<9} {text}" for label, text in [*rows.items(), *others]]
    return "\n".join([*lines, "", *_histogram(simulation)]) + "\n"


def _bound(simulation: Simulation) -> str:
    bound = simulation.bound
    if bound is None:
        why = f": {simulation.why_none}" if simulation.why_none else ""
        return f"none is claimed or found in this model{why}"
    if bound.value is None:
        return f"{bound.text}, which does not apply: {bound.reason}"
    text, excess = _valued(bound), simulation.mean - bound.value - 1e-9 * abs(bound.value)
    if excess > _SURELY_ABOVE * simulation.standard_error:
        if simulation.is_inferred:
            return f"{text}, which is below the mean; see what `tachis infer` says that it assumes"
        return f"{text}, which is below the mean; `tachis check` will not prove it"
    return (
        text + ", as found by the search; `tachis infer` has Coq check it" * simulation.is_inferred
    )


def _other(simulation: Simulation, other: OtherBound) -> tuple[str, str]:
    """The label and the text for a lower bound, a tail, or that the function ends."""
    bound, chance, runs = other.bound, other.side.chance, len(simulation.costs)
    source = ", as found by the search" if other.is_inferred else ", as claimed"
    if bound is None:
        return "ends", f"with probability 1{source}"
    label = "tail" if chance else "at least"
    if bound.value is None:
        return label, f"{bound.text}, which does not apply: {bound.reason}"
    if chance:
        over = sum(cost > bound.value + 1e-9 * abs(bound.value) for cost in simulation.costs)
        is_off = over - runs * chance > _SURELY_ABOVE * math.sqrt(runs * chance) + 1
        claim = f"above {_valued(bound)} with a chance of at most {float(chance):g}"
        measured = f"{over:,} of the runs cost more{', which is too many' * is_off}"
        return label, f"{claim}{source}; {measured}"
    shortfall = bound.value - simulation.mean - 1e-9 * abs(bound.value)
    is_off = shortfall > _SURELY_ABOVE * simulation.standard_error and not simulation.cut_off
    return label, _valued(bound) + source + ", which is above the mean" * is_off


def _valued(bound: Bound) -> str:
    value = f"{bound.value:.6g}"
    return value if value == bound.text else f"{bound.text} = {value}"


def _marks(simulation: Simulation) -> Iterator[tuple[str, float]]:
    """The bounds that have a value, by name."""
    named = [("bound", simulation.bound)]
    for other in simulation.others:
        chance = other.side.chance
        named.append((f"tail at {float(chance):g}" if chance else "lower bound", other.bound))
    yield from ((name, each.value) for name, each in named if each and each.value is not None)


def _histogram(simulation: Simulation) -> list[str]:
    costs = simulation.costs
    low, span = min(costs), max(costs) - min(costs)
    is_whole = all(cost.is_integer() for cost in costs)
    width = math.ceil((span + 1) / _BINS) if is_whole else span / _BINS or 1

    def bin_of(cost: float) -> int:
        return min(int((cost - low) // width), _BINS - 1)

    counts = Counter(map(bin_of, costs))
    marks = list(_marks(simulation))
    marked = [(name, bin_of(value)) for name, value in marks if low <= value <= low + span]
    labels = []
    for i in range(max(counts) + 1):
        first, last = low + i * width, low + (i + 1) * width - is_whole
        labels.append(f"{first:.6g}" if last == first or not span else f"{first:.6g} to {last:.6g}")
    lines = []
    for i, label in enumerate(labels):
        bar = "█" * math.ceil(_BAR_WIDTH * counts[i] / max(counts.values()))
        line = f"  {label:>{max(map(len, labels))}} │{bar} {counts[i]:,}"
        names = ", ".join(name for name, place in marked if place == i)
        lines.append(line + f"  ← {names}" * bool(names))
    for name, value in marks:
        if name.startswith("tail") and value > low + span:
            lines.append(f"  {value:>{max(map(len, labels))}.6g} │ 0  ← {name}")
    return lines
