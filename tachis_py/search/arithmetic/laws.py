"""When to use which law of `theories/auto/laws.v`, so that a goal becomes a polynomial one."""

from __future__ import annotations

import math
from collections import defaultdict
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations

from tachis_py.search.arithmetic.branch import Branch
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Atom,
    Poly,
    apply,
    content,
    lift,
    of_atom,
    outermost_inverse,
    remainder,
)

_WIDEST_GAP = 16  # between two arguments, for one to be stepped down to the other
_PEELED = 4  # from here on a harmonic number is above 2
_LOG2_STEPS = 1024  # a constant's logarithm is known to within one over this
_RATIOS = [Fraction(r) for r in (16, 10, 8, 5, 4, 3, 2, "3/2", "4/3", 1, "1/2", "1/3", "1/4")]


def advance(branch: Branch) -> bool | Poly:
    """Makes a step and gives True, asks for a split on a condition, or has nothing to do."""
    steps = (
        _complete_squares,
        partial(substitute_equalities, everywhere=True),
        _split_quotients,
        _step_down,
        _peel_harmonic,
        _learn_concavity,
        _rewrite_log2,
        _learn,
    )
    return next((result for step in steps if (result := step(branch))), False)


def _complete_squares(branch: Branch) -> bool:
    """Learns that a square is not negative, where a fact says that one is small."""
    for fact in branch.facts:
        if fact.degree != 2 or any(atom.operands for atom in fact.atoms):
            continue
        x = fact.atoms[0]
        parts = fact.by_powers(x)
        if (lead := parts.get(2, ZERO).constant) < 0:
            line = of_atom(x) + parts.get(1, ZERO) * (1 / Fraction(2 * lead))
            square = line * line
            if (fact - square * lead).is_constant and square not in branch.facts:
                branch.use("Square", [line], square)
                return True
    return False


def substitute_equalities(branch: Branch, *, everywhere: bool = False) -> bool:
    """Eliminates the latest atom of each fact that can only be 0, if the goal has it.

    `everywhere`, it does so for any symbol, which leaves fewer facts to be multiplied.
    """
    known, atoms = branch.known, set(branch.goal.all_atoms())
    atoms.update(*(fact.leaves for fact in branch.facts if everywhere and fact.is_linear))
    zeros = [
        position
        for position, fact in enumerate(branch.facts)
        if fact.degree == 1 and not fact.conditions and not atoms.isdisjoint(fact.atoms)
        if known.may_be_zero(position) and fact.integral and known.implies(-fact)
    ]
    zeros = [
        i for i in zeros if _latest(branch.facts[i]) in atoms and branch.show(-branch.facts[i])
    ]
    for position in zeros:
        if atom := _latest(fact := branch.facts[position]):
            branch.rewrite(atom, of_atom(atom) - fact * fact.coefficient(atom))
    return bool(zeros)


def _latest(fact: Poly) -> Atom | None:
    """The last atom that an equation can be solved for."""
    nested = {inner for a in fact.atoms for operand in a.operands for inner in operand.all_atoms()}
    solvable = [a for a in fact.atoms if fact.coefficient(a) in (1, -1) and a not in nested]
    return solvable[-1] if solvable and fact.degree == 1 else None


def learn_quotients(branch: Branch) -> None:
    """Bounds the quotients in the facts and in the goal's conditions, unless a fact does."""
    for poly in [*branch.facts, *branch.goal.conditions]:
        for atom in poly.atoms:
            if atom.kind == "Div" and remainder(*atom.operands) not in branch.facts:
                _learn_about(branch, atom)


def _split_quotients(branch: Branch) -> bool | Poly:
    """Asks whether two quotients of nearly the same number are equal or 1 apart."""
    atoms = {atom for poly in [branch.goal, *branch.facts] for atom in poly.atoms}
    quotients = sorted(atom for atom in atoms if atom.kind == "Div")
    for a, b in combinations(quotients, 2):
        (top, divisor), (other, same) = a.operands, b.operands
        if divisor == same and divisor.is_constant and (top - other).is_constant:
            for atom in (a, b):
                _learn_about(branch, atom)
            gap = of_atom(a) - of_atom(b)
            least = math.floor(Fraction((top - other).constant) / divisor.constant)
            near = branch.show(gap - least) and branch.show(least + 1 - gap)
            if near and not branch.show(least - gap) and not branch.show(gap - least - 1):
                return branch.known.conflict is not None or gap - least - 1
    return False


def _step_down(branch: Branch) -> bool | Poly:
    """Writes `f(a + 1)` in terms of `f(a)`, where both occur."""
    families = defaultdict[tuple[str, Poly], set[Atom]](set)
    for atom in branch.goal.all_atoms():
        if atom.kind in ("Harmonic", "Factorial", "Exp2") and atom not in branch.treated:
            families[atom.kind, atom.operands[0].direction].add(atom)
    for (kind, direction), atoms in families.items():
        highest = max(atoms, key=lambda atom: atom.operands[0].constant)
        a, offsets = highest.operands[0], [atom.operands[0].constant for atom in atoms]
        if kind == "Exp2" and any(atom.kind == "FloorLog2" for atom in direction.atoms):
            offsets.append(0)
        if not a.integral or not 0 < a.constant - min(offsets) <= _WIDEST_GAP:
            continue
        if branch.show(a - 1):
            before = apply(highest.kind, a - 1)  # type: ignore[arg-type]
            new = (
                before + apply("Inv", a)
                if kind == "Harmonic"
                else before * (a if kind == "Factorial" else 2)
            )
            _equate(branch, f"{kind}Step", [a], highest, new)
        elif not branch.show(-a):
            return a - 1
        elif kind == "Harmonic":
            _vanish(branch, highest)
        else:
            branch.treated |= {highest}
        return True
    return False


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


def _equate(branch: Branch, law: str, arguments: list[Poly], atom: Atom, new: Poly) -> None:
    branch.use(law, arguments, ZERO, ZERO)
    branch.rewrite(atom, new)


def _rewrite_log2(branch: Branch) -> bool:
    """Splits the logarithm of a multiple of a factorial, of a power of 2 or of a constant."""
    for atom in branch.goal.atoms:
        if atom.kind != "Log2" or (a := atom.operands[0]).is_constant:
            continue
        factor = next((f for f in a.atoms if f.kind in ("Factorial", "Exp2")), None)
        if factor is not None and a.by_powers(factor).keys() == {1}:
            first, second = of_atom(factor), a.by_powers(factor)[1]
            _learn_about(branch, factor)
            if second == ONE and factor.kind == "Exp2" and branch.show(factor.operands[0]):
                _equate(branch, "Log2Exp2", [factor.operands[0]], atom, factor.operands[0])
                return True
        else:
            first, second = a * (1 / content(a)), lift(content(a))
        if second != ONE and _is_positive(branch, first) and _is_positive(branch, second):
            new = apply("Log2", first) + apply("Log2", second)
            _equate(branch, "Log2Product", [first, second], atom, new)
            return True
    return False


def _learn(branch: Branch) -> bool:
    """Adds what is known of the goal's atoms, and then clears its denominators."""
    if fresh := [
        a for a in dict.fromkeys(branch.goal.all_atoms()) if a not in branch.treated and a.operands
    ]:
        for atom in fresh:
            _learn_about(branch, atom)
        for a, b in permutations(fresh, 2):
            if a.kind == b.kind and branch.known.conflict is None:
                _compare(branch, a, b)
        return True
    inverse = outermost_inverse(branch.goal)
    return inverse is not None and branch.clear_goal(inverse)


def _learn_concavity(branch: Branch) -> bool:
    """For three logarithms whose arguments differ by constants."""
    arguments = [a.operands[0] for a in branch.goal.atoms if a.kind == "Log2" and a.leaves]
    for low, middle, high in combinations(sorted(arguments, key=lambda a: a.constant), 3):
        if low.direction == middle.direction == high.direction:
            weight = Fraction((high - middle).constant) / (high - low).constant
            mean = apply("Log2", low) * weight + apply("Log2", high) * (1 - weight)
            gap = apply("Log2", middle) - mean
            if gap not in branch.facts and _is_positive(branch, low) and _is_positive(branch, high):
                branch.use("Log2Concave", [lift(weight), low, high], gap)
                return True
    return False


def _learn_about(branch: Branch, atom: Atom) -> None:
    if atom in branch.treated or branch.known.conflict is not None:
        return
    branch.treated |= {atom}
    a, value = atom.operands[0], of_atom(atom)
    match atom.kind:
        case "Div":
            b = atom.operands[1]
            for law, sign in (("Quotient", 1), ("NegativeQuotient", -1)):
                if a.integral and b.integral and branch.show(b * sign - 1):
                    branch.use(
                        law, [a, b], remainder(a, b) * sign, (b - remainder(a, b)) * sign - 1
                    )
            _round(branch, value)
        case "Harmonic" if a.integral:
            branch.use("HarmonicOrder", [a, a], value, ZERO, ZERO)
            least = lift(min(branch.known.lower_bound(a) or 0, _PEELED))
            if branch.show(a - least):
                growth = value - apply("Harmonic", least)
                branch.use("HarmonicOrder", [a, least], ZERO, growth, a - least - growth)
        case "Factorial":
            branch.use("FactorialPositive", [a], value - 1)
        case "Exp2" if a.integral and branch.show(a):
            branch.use("Exp2Large", [a], value - a - 1)
        case "FloorLog2":
            branch.use("FloorLog2Positive", [a], value)
            if a.integral and branch.show(a - 1):
                power = apply("Exp2", value)
                branch.use("FloorLog2Bounds", [a], a - power, 2 * power - a - 1)
                if any(each in branch.goal.atoms for each in apply("Log2", a).atoms):
                    _bound_floor(branch, value, a)
        case "Log2" if a.is_constant and a.constant > 0:
            _bound_constant(branch, Fraction(a.constant))
        case "Log2":
            _bound_ratio(branch, a, ONE)


def _bound_floor(branch: Branch, floor: Poly, a: Poly) -> None:
    """Learns that `log2(a)` is no less than its `floor`."""
    power = apply("Exp2", floor)
    _learn_about(branch, power.atoms[0])
    if _is_positive(branch, power):
        gap = apply("Log2", power) - floor
        branch.use("Log2Exp2", [floor], gap, -gap)
        branch.use("Log2Order", [a, power], apply("Log2", a) - apply("Log2", power))


def _compare(branch: Branch, high: Atom, low: Atom) -> None:
    a, b = high.operands[0], low.operands[0]
    if high.kind == "Harmonic" and (a - b).integral and branch.show(a - b):
        branch.use("HarmonicOrder", [a, b], ZERO, of_atom(high) - of_atom(low), ZERO)
    elif high.kind == "Div":
        _round(branch, of_atom(high) - of_atom(low))
    elif high.kind == "Log2" and not a.is_constant and not b.is_constant:
        if all(
            each == of_atom(each.atoms[0]) and each.atoms[0].kind == "Factorial" for each in (a, b)
        ):
            m, n = a.atoms[0].operands[0], b.atoms[0].operands[0]
            if (m - n).integral and branch.show(m - n):
                branch.use("FactorialOrder", [m, n], a - b)
        _bound_ratio(branch, a, b)


def _round(branch: Branch, integer: Poly) -> None:
    """Learns the least whole value of an integer, which a sum of facts alone does not give."""
    if branch.known.conflict is None and (least := branch.known.lower_bound(integer)) is not None:
        branch.show(integer - least)


def _bound_ratio(branch: Branch, a: Poly, b: Poly) -> None:
    """Learns `log2(a) - log2(b) >= log2(r)`, for the largest plain ratio `r` that holds."""
    ratio = next((r for r in _RATIOS if branch.known.implies(a - b * r)), None)
    if ratio is None or not _is_positive(branch, b):
        return
    if ratio < 1:
        # Stated for a whole multiple of `a`, so that it needs no rounding.
        high, low, factor, scaled = a * (1 / ratio), b, 1 / ratio, a
    else:
        high, low, factor, scaled = a, b * ratio, ratio, b
    if not (branch.show(high - low) and _is_positive(branch, low) and _is_positive(branch, scaled)):
        return
    branch.use("Log2Order", [high, low], apply("Log2", high) - apply("Log2", low))
    if factor != 1 and not scaled.is_constant:
        gap = apply("Log2", scaled * factor) - apply("Log2", scaled) - apply("Log2", lift(factor))
        branch.use("Log2Product", [scaled, lift(factor)], gap, -gap)
    for atom in apply("Log2", lift(factor)).atoms:
        _learn_about(branch, atom)


def _bound_constant(branch: Branch, value: Fraction) -> None:
    if value < 1 or value.numerator.bit_length() > 64:
        return
    below = math.floor(value**_LOG2_STEPS).bit_length() - 1
    scaled = apply("Log2", lift(value)) * _LOG2_STEPS
    branch.use("Log2Bounds", [value, below, _LOG2_STEPS], scaled - below, below + 1 - scaled)


def _is_positive(branch: Branch, value: Poly) -> bool:
    return value.constant > 0 if value.is_constant else branch.show(value - 1)
