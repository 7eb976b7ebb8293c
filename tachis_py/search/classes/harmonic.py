"""Bounds with harmonic numbers, such as `n * harmonic(n)` for the coupon collector."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from math import prod

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.laws import (
    equate,
    learn_about,
    step_down,
)
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Atom,
    Poly,
    apply,
    lift,
    of_atom,
    outermost_inverse,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.classes.arguments import Arguments, variables
from tachis_py.search.classes.outline import Factors, Outline
from tachis_py.search.classes.shape import BoundClass, Shape
from tachis_py.search.facts import drift
from tachis_py.search.symbolic.graph import Cut, Jump, Picked, Sample, Split, steps

_PEELED = 4  # from here on a harmonic number is above 2


def _shapes(outline: Outline) -> Iterator[Shape]:
    at = Arguments(outline)
    sums = _harmonic_sums(at)
    if any(sums.values()) and (outcomes := _outcomes(at)):
        terms = {cut: [outcomes * each for each in family] for cut, family in sums.items()}
        yield Shape("harmonic", round=1, degree=1, terms=terms)
    yield from at.shapes("harmonic", sums)
    if any((sides := _sides(at)).values()):
        yield Shape("harmonic", round=1, degree=0, functions=sides, smooth=True)
    for doubt, loops_only in enumerate((True, False), 1) if at.samples else ():
        family = at.guessed("Harmonic", partial(_harmonic_guesses, at, loops_only=loops_only))
        yield from at.shapes("harmonic", family, doubt)


def _harmonic_sums(at: Arguments) -> Factors:
    """For the sizes of draws, and the numbers of ways to get out of a retry."""
    seeds: dict[Cut, list[Poly]] = {}
    for cut in at.outline.nodes:
        found = [_counted(at, cut, d) for d in drift.denominators(cut) if _varies(at, cut, d)]
        seeds[cut] = [each for d in found for each in at.summed_to(cut, d)]
    return at.applied(at.carried(seeds, with_ends=True), lambda a: apply("Harmonic", a))


def _sides(at: Arguments) -> Factors:
    """For a range that is cut at a random point, the outcomes on each side of what is sought."""
    seeds: dict[Cut, list[Poly]] = {}
    for cut in at.outline.nodes:
        for sample in (step for step in steps(cut.script) if step in at.samples):
            assert isinstance(sample, Sample)
            k, later = sample.outcome, list(steps(sample.rest))
            moved = (a for step in later if isinstance(step, Jump) for a in step.arguments)
            splits = (step.condition for step in later if isinstance(step, Split))
            for condition in splits if any(k in argument.leaves for argument in moved) else ():
                is_own = condition.is_linear and condition.leaves <= {k, *cut.symbols}
                if is_own and abs(slope := condition.coefficient(k)) == 1:
                    end = condition.substitute({k: sample.top if slope > 0 else ZERO})
                    other = -condition.substitute({k: ZERO if slope > 0 else sample.top})
                    seeds.setdefault(cut, []).extend(side.direction + 1 for side in (end, other))
    return at.applied(at.carried(seeds, with_ends=False), lambda a: apply("Harmonic", a))


def _outcomes(at: Arguments) -> Poly | None:
    """The number of elements that a try at random picks among, if the inputs alone set that."""
    start = at.outline.graph.start
    for cut in at.outline.nodes:
        picks = (
            s for s in steps(cut.script) if isinstance(s, Sample) and isinstance(s.rest, Picked)
        )
        sizes = [sample.top.substitute(cut.determined) + 1 for sample in picks]
        is_main = all(node.procedure is start.procedure for node in at.outline.nodes)
        if is_main and sizes and all(size.leaves <= set(start.symbols) for size in sizes):
            return prod(sizes, start=ONE)
    return None


def _varies(at: Arguments, cut: Cut, term: Poly) -> bool:
    is_plain = at.is_plain(cut, term) and term.integral and term.leaves <= set(cut.symbols)
    steady = at.outline.parameters.steady(cut)
    return is_plain and not term.leaves <= steady and not at.has_float(cut, term)


def _counted(at: Arguments, cut: Cut, term: Poly) -> Poly:
    """The term, or if no loop counts with it, one that does and is no larger."""
    moving = term.leaves - at.outline.parameters.steady(cut)
    if any(guard.leaves & moving for guard in at.ending[cut]):
        return term
    smaller = (term - fact for fact in cut.invariant if fact.leaves > moving)
    counted = (t for t in smaller if t.leaves.isdisjoint(moving) and at.ends(cut, t))
    return next(counted, term)


def _harmonic_guesses(at: Arguments, cut: Cut, loops_only: bool) -> Iterator[Poly]:
    own = {leaf for s in steps(cut.script) if isinstance(s, Sample) for leaf in s.top.leaves}
    ahead = [guard for guard in at.ending[cut] if guard.leaves & own] or at.ending[cut]
    for each in [guard.direction for guard in ahead] if loops_only else variables(ahead):
        least = Simplex(cut.invariant).lower_bound(each) or 0
        yield from [each - least] * (-2 <= least <= 2) + [each] * (least >= 0 or least < -2)


def _step_down(branch: Branch) -> bool | Poly:
    return step_down(
        branch, "Harmonic", lambda h, before: before + apply("Inv", h.operands[0]), _vanish
    )


def _peel_harmonic(branch: Branch) -> bool | Poly:
    """Takes the first few values of a lone harmonic number one by one, as it is small there."""
    atoms = [atom for atom in branch.goal.atoms if atom.kind == "Harmonic"]
    # Two are taken so too if they are the costs of two parts, with nothing in common to step.
    apart = len(atoms) == 2 and len({a.operands[0].direction for a in atoms}) == 2
    apart = apart and all(_has_own_factor(branch.goal, atom) for atom in atoms)
    for atom in atoms if len(atoms) == 1 or apart else ():
        if atom in branch.treated or not (a := atom.operands[0]).is_linear:
            continue
        if branch.show(-a):
            _vanish(branch, atom)
            return True
        least = max(branch.known.lower_bound(a) or 0, 0)
        if least < _PEELED and not branch.known.implies(least - a):
            return a - least - 1
    return False


def _has_own_factor(goal: Poly, function: Atom) -> bool:
    """Whether a function is multiplied by a symbol of its argument, in a goal with no ratio."""
    factors = (atom for monomial in goal.terms if function in monomial for atom in monomial)
    return not outermost_inverse(goal) and not function.leaves.isdisjoint(factors)


def _vanish(branch: Branch, harmonic: Atom) -> None:
    branch.use("HarmonicOrder", [ZERO, harmonic.operands[0]], ZERO, ZERO, ZERO)
    branch.rewrite(harmonic, ZERO)


def _bound_harmonic(branch: Branch, harmonic: Atom) -> None:
    a, value = harmonic.operands[0], of_atom(harmonic)
    if a.integral:
        branch.use("HarmonicOrder", [a, a], value, ZERO, ZERO)
        least = lift(min(branch.known.lower_bound(a) or 0, _PEELED))
        if branch.show(a - least):
            growth = value - apply("Harmonic", least)
            branch.use("HarmonicOrder", [a, least], ZERO, growth, a - least - growth)


def _compare(branch: Branch, high: Atom, low: Atom) -> None:
    a, b = high.operands[0], low.operands[0]
    if (a - b).integral and branch.show(a - b):
        branch.use("HarmonicOrder", [a, b], ZERO, of_atom(high) - of_atom(low), ZERO)


def _step_above(branch: Branch) -> bool:
    """Takes one term off a harmonic number that is known to have more terms than another."""
    atoms = [atom for atom in branch.goal.atoms if atom.kind == "Harmonic"]
    for high, low in permutations(atoms, 2) if branch.treated.isdisjoint(atoms) else ():
        a, b = high.operands[0], low.operands[0]
        if a.integral and branch.show(a - b - 1) and branch.show(a - 1):
            equate(branch, "HarmonicStep", [a], high, apply("Harmonic", a - 1) + apply("Inv", a))
            learn_about(branch, low)
            _compare(branch, apply("Harmonic", a - 1).atoms[0], low)
            return True
    return False


# For a solution that was found with a term of its template which then came to nothing.
SECOND_TRY = Laws(steps=(_step_above,))
CLASS = BoundClass(
    _shapes,
    Laws(
        steps=(_step_down, _peel_harmonic),
        bounds={"Harmonic": _bound_harmonic},
        orders={"Harmonic": _compare},
    ),
)
