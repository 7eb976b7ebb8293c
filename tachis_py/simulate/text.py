"""A simulation as text: the mean beside the bound, and a histogram."""

from __future__ import annotations

import math
from collections import Counter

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
    lines += [f"  {label:<9} {text}" for label, text in rows.items()]
    return "\n".join([*lines, "", *_histogram(simulation)]) + "\n"


def _bound(simulation: Simulation) -> str:
    bound = simulation.bound
    if bound is None:
        why = f": {simulation.why_none}" if simulation.why_none else ""
        return f"none is claimed or found in this model{why}"
    if bound.value is None:
        return f"{bound.text}, which does not apply: {bound.reason}"
    value = f"{bound.value:.6g}"
    text = value if value == bound.text else f"{bound.text} = {value}"
    excess = simulation.mean - bound.value - 1e-9 * abs(bound.value)
    if excess > _SURELY_ABOVE * simulation.standard_error:
        if simulation.is_inferred:
            return f"{text}, which is below the mean; see what `tachis infer` says that it assumes"
        return f"{text}, which is below the mean; `tachis check` will not prove it"
    return (
        text + ", as found by the search; `tachis infer` has Coq check it" * simulation.is_inferred
    )


def _histogram(simulation: Simulation) -> list[str]:
    costs = simulation.costs
    low, span = min(costs), max(costs) - min(costs)
    is_whole = all(cost.is_integer() for cost in costs)
    width = math.ceil((span + 1) / _BINS) if is_whole else span / _BINS or 1

    def bin_of(cost: float) -> int:
        return min(int((cost - low) // width), _BINS - 1)

    counts = Counter(map(bin_of, costs))
    bound = simulation.bound.value if simulation.bound else None
    marked = bin_of(bound) if bound is not None and low <= bound <= low + span else None
    labels = []
    for i in range(max(counts) + 1):
        first, last = low + i * width, low + (i + 1) * width - is_whole
        labels.append(f"{first:.6g}" if last == first or not span else f"{first:.6g} to {last:.6g}")
    lines = []
    for i, label in enumerate(labels):
        bar = "█" * math.ceil(_BAR_WIDTH * counts[i] / max(counts.values()))
        line = f"  {label:>{max(map(len, labels))}} │{bar} {counts[i]:,}"
        lines.append(line + "  ← bound" * (i == marked))
    return lines
