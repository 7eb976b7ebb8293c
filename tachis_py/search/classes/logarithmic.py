"""Bounds with logarithms, such as `2 * log2(n)` for halving by chance, and powers of 2."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.laws import (
    equate,
    is_positive,
    learn_about,
    step_down,
)
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Atom,
    Poly,
    apply,
    content,
    has_unknowns,
    ite,
    lift,
    of_atom,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.classes.arguments import Arguments, variables
from tachis_py.search.classes.entropy import log_factorial
from tachis_py.search.classes.outline import Factors, Outline
from tachis_py.search.classes.shape import BoundClass, Shape, monomials
from tachis_py.search.facts import drift
from tachis_py.search.symbolic.graph import Cut, Jump, Opened, steps

_LOG2_STEPS = 1024  # a constant's logarithm is known to within one over this
_HALF = Fraction(1, 2)
_RATIOS = [Fraction(r) for r in (16, 10, 8, 5, 4, 3, 2, "3/2", "4/3", 1, "1/2", "1/3", "1/4")]


def _shapes(outline: Outline) -> Iterator[Shape]:
    at, scaled = Arguments(outline), drift.scaled(outline.nodes)
    families = [(_logarithms(at, scaled, less), 0) for less in (0, 1, -1) if scaled]
    for doubt, loops_only in enumerate((True, False), 1) if scaled or at.in_bits else ():
        guesses = partial(_logarithm_guesses, at, loops_only=loops_only)
        families.append((at.guessed("Log2", guesses), doubt))
    families += ((_logarithmic_sums(at, scaled, less), 3) for less in (0, -1) if scaled)
    if any((divided := _divided(at, scaled)).values()):
        yield Shape("repeated division", round=1, degree=0, terms=divided, smooth=True, doubt=-1)
    if any((sizes := _tree_sizes(at)).values()):
        yield from (Shape("trees", 1, degree, functions=sizes, smooth=True) for degree in (0, 1))
        if any(cut.pattern.tallies() for cut in outline.nodes):
            capped = {cut: _capped(at, cut, own) for cut, own in sizes.items()}
            yield Shape("loaded trees", 1, degree=0, terms=capped, smooth=True, doubt=-1)
        if any((repeated := _repeated(at, sizes)).values()):
            yield Shape("repeated descents", 1, degree=0, terms=sizes, steps=repeated, smooth=True)
        yield Shape("trees", 2, degree=1, functions=sizes)
    for family, doubt in [*families, (_thinnings(at), 3)]:
        yield from at.shapes("logarithmic", family, doubt)


def _logarithms(at: Arguments, scaling: Mapping[Cut, set[Atom]], less: int) -> Factors:
    """For what a recursion or a loop halves or doubles, and for what it is compared with."""
    seeds: dict[Cut, list[Poly]] = {cut: [] for cut in scaling}
    for cut, scaled in scaling.items():
        for guard in (guard for guard in at.ending[cut] if guard.leaves & scaled):
            is_whole = cut.kind == "entry" or guard.leaves <= scaled
            seeds[cut] += (
                a - less for a in ([guard.direction] if is_whole else variables([guard]))
            )
    return at.applied(at.carried(seeds, with_ends=False), lambda a: apply("Log2", a))


def _divided(at: Arguments, scaling: Mapping[Cut, set[Atom]]) -> Factors:
    """For a loop that divides a number for as long as that goes, and for what uses its count."""
    seeds = {
        cut: [*map(of_atom, sorted(scaled))]
        for cut, scaled in scaling.items()
        if cut.kind == "loop" and not any(guard.leaves & scaled for guard in at.ending[cut])
        if all(at.outline.known[cut].implies(of_atom(atom) - 1) for atom in scaled)
    }
    logarithms = at.applied(at.carried(seeds, with_ends=False), lambda a: apply("Log2", a))
    family = {}
    for cut in at.outline.nodes if seeds else ():
        counts = monomials([_rounds(at.outline.known[cut], guard) for guard in at.ending[cut]], 1)
        products = (each * count for each in logarithms[cut] for count in counts)
        family[cut] = [*monomials(counts[1:], 2), *products]
    return family


def _rounds(known: Simplex, guard: Poly) -> Poly:
    """About those that a loop has left. An input may make its guard as negative as it likes."""
    return guard.direction if known.implies(guard.direction + 2) else ite(guard, guard + 1, 0)


def _tree_sizes(at: Arguments) -> Factors:
    """For a way down a tree. Where a node is opened, a random child has half of what is left."""
    seeds = {
        cut: [
            step.weight.substitute(cut.determined) + 1
            for step in steps(cut.script)
            if isinstance(step, Opened) and step.forks and step.weight.leaves <= set(cut.symbols)
        ]
        for cut in at.outline.nodes
    }
    return at.applied(at.carried(seeds, with_ends=True), lambda a: apply("Log2", a))


def _repeated(at: Arguments, logarithms: Factors) -> Factors:
    """For a way down the same tree in each round of a loop."""
    family = {}
    for cut, own in logarithms.items():
        sizes = {leaf for each in own for leaf in each.leaves}
        guards = (guard for guard in at.outline.guards[cut] if guard.leaves.isdisjoint(sizes))
        counts = [_rounds(at.outline.known[cut], guard) for guard in guards]
        family[cut] = [each * count for each in (ONE, *own) for count in counts if own]
    return family


def _capped(at: Arguments, cut: Cut, logarithms: Sequence[Poly]) -> list[Poly]:
    """For a tree that grows and shrinks, but has no more nodes than some input says."""
    start, known = at.outline.graph.start, at.outline.known[cut]
    if cut.procedure is not start.procedure:
        return list(logarithms)
    inputs, found = [of_atom(each) + 1 for each in start.symbols], [ONE]
    for logarithm in logarithms:
        caps = (each for each in inputs if known.implies(each - logarithm.atoms[0].operands[0]))
        found.append(next((apply("Log2", cap) for cap in caps), logarithm))
    counts = [*cut.pattern.tallies(), *(guard.direction for guard in at.ending[cut])]
    return [f * count for f in dict.fromkeys(found) for count in [ONE, *dict.fromkeys(counts)]][1:]


def _logarithm_guesses(at: Arguments, cut: Cut, loops_only: bool) -> Iterable[Poly]:
    # What a loop only counts up or down is no logarithm's argument.
    jumps = [s for s in steps(cut.script) if isinstance(s, Jump) and s.target is cut]
    counters = {a for j in jumps for a, new in j.mapping.items() if not (new - of_atom(a)).leaves}
    ahead = [guard for guard in at.ending[cut] if counters.isdisjoint(guard.leaves)]
    return [g + 1 for g in ahead] if loops_only else [*variables(ahead), *at.sizes(cut)]


def _logarithmic_sums(at: Arguments, scaling: Mapping[Cut, set[Atom]], less: int) -> Factors:
    """For a loop that halves a number which an outer loop counts."""
    halved = {cut: [of_atom(a) - less for a in sorted(scaled)] for cut, scaled in scaling.items()}
    seeds = {
        cut: [each for a in arguments if at.ends(cut, a) for each in at.summed_to(cut, a)]
        for cut, arguments in at.carried(halved, with_ends=False).items()
        if cut not in halved
    }
    sums = at.applied(at.carried(seeds, with_ends=True), log_factorial)
    if not any(sums.values()):
        return sums
    return {c: [*(apply("Log2", a) for a in halved.get(c, ())), *sums[c]] for c in at.outline.nodes}


def _thinnings(at: Arguments) -> Factors:
    """For a loop that keeps each item by chance, and whose next pass is over those kept."""
    loops = [cut for cut in at.outline.nodes if cut.kind == "loop"]
    seeds = {cut: [*_expected_counts(at, cut)] for cut in loops[1:]}
    found = at.carried(seeds, with_ends=False) | {c: s for c, s in seeds.items() if s}
    return {
        cut: [ite(a - 1, term, 0) for a in arguments for term in (ONE, apply("Log2", a))]
        for cut, arguments in found.items()
    }


def _expected_counts(at: Arguments, loop: Cut) -> Iterator[Poly]:
    """Whole multiples of what a count is expected to be at the end of a pass."""
    counts = at.outline.relevance.symbols[loop] - at.outline.parameters.steady(loop)
    for guard in at.ending[loop][:1]:
        for count in map(of_atom, sorted(counts - guard.leaves)):
            kept = drift.drift(loop, guard, count)
            if kept.is_constant and (chance := kept.constant).denominator > 1:
                yield count * chance.denominator + (guard + 1) * chance.numerator


def _step_down(branch: Branch) -> bool | Poly:
    def has_floor(exponent: Poly) -> bool:
        return any(atom.kind == "FloorLog2" for atom in exponent.atoms)

    return step_down(branch, "Exp2", lambda _, before: before * 2, towards_zero=has_floor)


def _learn_concavity(branch: Branch) -> bool:
    """For three logarithms whose arguments differ by constants."""
    arguments = [a.operands[0] for a in branch.goal.atoms if a.kind == "Log2" and a.leaves]
    for low, middle, high in combinations(sorted(arguments, key=lambda a: a.constant), 3):
        if low.direction == middle.direction == high.direction:
            weight = Fraction((high - middle).constant) / (high - low).constant
            mean = apply("Log2", low) * weight + apply("Log2", high) * (1 - weight)
            gap = apply("Log2", middle) - mean
            if gap not in branch.facts and is_positive(branch, low) and is_positive(branch, high):
                branch.use("Log2Concave", [lift(weight), low, high], gap)
                return True
    return False


def _learn_halving(branch: Branch) -> bool:
    """For the logarithms of two parts, and of their sum or of something that is no less."""
    arguments = [a.operands[0] for a in branch.goal.atoms if a.kind == "Log2" and a.leaves]
    for a, b in combinations(arguments, 2):
        whole, is_exact = a + b, not has_unknowns(branch.goal.leaves)
        caps = (each for each in arguments if is_exact and branch.known.implies(each - whole))
        cap = whole if whole in arguments else next(caps, None)
        if cap and len(a.leaves | b.leaves) > 1:
            half = whole * _HALF
            gap = apply("Log2", half) - (apply("Log2", a) + apply("Log2", b)) * _HALF
            if gap not in branch.facts and all(is_positive(branch, each) for each in (a, b, half)):
                doubling = apply("Log2", whole) - apply("Log2", half) - 1
                branch.use("Log2Concave", [lift(_HALF), a, b], gap)
                branch.use("Log2Product", [half, lift(2)], doubling, -doubling)
                if cap != whole and branch.show(cap - whole) and is_positive(branch, whole):
                    branch.use("Log2Order", [cap, whole], apply("Log2", cap) - apply("Log2", whole))
                return True
    return False


def _rewrite_log2(branch: Branch) -> bool:
    """Splits the logarithm of a multiple of a factorial, of a power of 2 or of a constant."""
    for atom in branch.goal.atoms:
        if atom.kind != "Log2" or (a := atom.operands[0]).is_constant:
            continue
        factor = next((f for f in a.atoms if f.kind in ("Factorial", "Exp2")), None)
        if factor is not None and a.by_powers(factor).keys() == {1}:
            first, second = of_atom(factor), a.by_powers(factor)[1]
            learn_about(branch, factor)
            if second == ONE and factor.kind == "Exp2" and branch.show(factor.operands[0]):
                equate(branch, "Log2Exp2", [factor.operands[0]], atom, factor.operands[0])
                return True
        else:
            first, second = a * (1 / content(a)), lift(content(a))
        if second != ONE and is_positive(branch, first) and is_positive(branch, second):
            new = apply("Log2", first) + apply("Log2", second)
            equate(branch, "Log2Product", [first, second], atom, new)
            return True
    return False


def _bound_power(branch: Branch, power: Atom) -> None:
    if (a := power.operands[0]).integral and branch.show(a):
        branch.use("Exp2Large", [a], of_atom(power) - a - 1)


def _bound_floor_logarithm(branch: Branch, floor: Atom) -> None:
    a, value = floor.operands[0], of_atom(floor)
    branch.use("FloorLog2Positive", [a], value)
    if a.integral and branch.show(a - 1):
        power = apply("Exp2", value)
        branch.use("FloorLog2Bounds", [a], a - power, 2 * power - a - 1)
        if any(each in branch.goal.atoms for each in apply("Log2", a).atoms):
            _bound_floor(branch, value, a)


def _bound_logarithm(branch: Branch, logarithm: Atom) -> None:
    a = logarithm.operands[0]
    if a.is_constant and a.constant > 0:
        _bound_constant(branch, Fraction(a.constant))
    else:
        _bound_ratio(branch, a, ONE)


def _compare(branch: Branch, high: Atom, low: Atom) -> None:
    a, b = high.operands[0], low.operands[0]
    if a.is_constant or b.is_constant:
        return
    if all(each == of_atom(each.atoms[0]) and each.atoms[0].kind == "Factorial" for each in (a, b)):
        m, n = a.atoms[0].operands[0], b.atoms[0].operands[0]
        if (m - n).integral and branch.show(m - n):
            branch.use("FactorialOrder", [m, n], a - b)
    _bound_ratio(branch, a, b)


def _bound_floor(branch: Branch, floor: Poly, a: Poly) -> None:
    """Learns that `log2(a)` is no less than its `floor`."""
    power = apply("Exp2", floor)
    learn_about(branch, power.atoms[0])
    if is_positive(branch, power):
        gap = apply("Log2", power) - floor
        branch.use("Log2Exp2", [floor], gap, -gap)
        branch.use("Log2Order", [a, power], apply("Log2", a) - apply("Log2", power))


def _bound_ratio(branch: Branch, a: Poly, b: Poly) -> None:
    """Learns `log2(a) - log2(b) >= log2(r)`, for the largest plain ratio `r` that holds."""
    ratio = next((r for r in _RATIOS if branch.known.implies(a - b * r)), None)
    if ratio is None or not is_positive(branch, b):
        return
    if ratio < 1:
        # Stated for a whole multiple of `a`, so that it needs no rounding.
        high, low, factor, scaled = a * (1 / ratio), b, 1 / ratio, a
    else:
        high, low, factor, scaled = a, b * ratio, ratio, b
    if not (branch.show(high - low) and is_positive(branch, low) and is_positive(branch, scaled)):
        return
    branch.use("Log2Order", [high, low], apply("Log2", high) - apply("Log2", low))
    if factor != 1 and not scaled.is_constant:
        gap = apply("Log2", scaled * factor) - apply("Log2", scaled) - apply("Log2", lift(factor))
        branch.use("Log2Product", [scaled, lift(factor)], gap, -gap)
    for atom in apply("Log2", lift(factor)).atoms:
        learn_about(branch, atom)


def _bound_constant(branch: Branch, value: Fraction) -> None:
    if value < 1 or value.numerator.bit_length() > 64:
        return
    below = math.floor(value**_LOG2_STEPS).bit_length() - 1
    scaled = apply("Log2", lift(value)) * _LOG2_STEPS
    branch.use("Log2Bounds", [value, below, _LOG2_STEPS], scaled - below, below + 1 - scaled)


CLASS = BoundClass(
    _shapes,
    Laws(
        steps=(_step_down, _learn_concavity, _learn_halving, _rewrite_log2),
        bounds={
            "Exp2": _bound_power,
            "FloorLog2": _bound_floor_logarithm,
            "Log2": _bound_logarithm,
        },
        orders={"Log2": _compare},
    ),
)
