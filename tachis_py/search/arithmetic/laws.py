"""Applies laws until a goal is a polynomial one, and what the laws of all classes share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations

from tachis_py.search.arithmetic.branch import Branch
from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Kind,
    Poly,
    of_atom,
    rebuilt,
    remainder,
)

_WIDEST_GAP = 16  # between two arguments, for one to be stepped down to the other


def advance(branch: Branch) -> bool | Poly:
    """Makes a step and gives True, asks for a split on a condition, or has nothing to do."""
    steps = (*branch.laws.steps, _learn, *branch.laws.last_steps)
    return next((result for step in steps if (result := step(branch))), False)


def _learn(branch: Branch) -> bool:
    """Adds what is known of the goal's atoms."""
    atoms = dict.fromkeys(branch.goal.all_atoms())
    fresh = [atom for atom in atoms if atom not in branch.treated and atom.operands]
    for atom in fresh:
        learn_about(branch, atom)
    for a, b in permutations(fresh, 2):
        if a.kind == b.kind and a.kind in branch.laws.orders and branch.known.conflict is None:
            branch.laws.orders[a.kind](branch, a, b)
    return bool(fresh)


def learn_about(branch: Branch, atom: Atom) -> None:
    if atom not in branch.treated and branch.known.conflict is None:
        branch.treated |= {atom}
        if atom.kind in branch.laws.bounds:
            branch.laws.bounds[atom.kind](branch, atom)


def learn_quotients(branch: Branch) -> None:
    """Bounds the quotients in the facts and in the goal's conditions, unless a fact does."""
    for poly in [*branch.facts, *branch.goal.conditions]:
        for atom in poly.atoms:
            if atom.kind == "Div" and remainder(*atom.operands) not in branch.facts:
                learn_about(branch, atom)


def substitute_equalities(branch: Branch, *, everywhere: bool = False) -> bool:
    """Eliminates the latest atom of each fact that can only be 0, if the goal has it.

    `everywhere`, it does so for any symbol, which leaves fewer facts to be multiplied.
    """
    known, atoms = branch.known, set(branch.goal.all_atoms())
    atoms.update(*[fact.leaves for fact in branch.facts if everywhere and fact.is_linear])
    zeros = [
        position
        for position, fact in enumerate(branch.facts)
        if fact.degree == 1 and not fact.conditions and not atoms.isdisjoint(fact.atoms)
        if known.may_be_zero(position) and fact.integral and known.implies(-fact)
    ]
    zeros = [
        i for i in zeros if _latest(branch.facts[i]) in atoms and branch.show(-branch.facts[i])
    ]
    # The goal is far larger than the facts, so it is rewritten once, by all of the equalities.
    goal, solved = branch.goal, dict[Atom, Poly]()
    branch.goal = ZERO
    for position in zeros:
        if atom := _latest(fact := branch.facts[position]):
            branch.rewrite(atom, new := of_atom(atom) - fact * fact.coefficient(atom))
            if atom.operands:
                goal, solved = goal.substitute(solved).substitute({atom: new}), {}
            else:
                solved = {a: old.substitute({atom: new}) for a, old in solved.items()} | {atom: new}
    branch.goal = goal.substitute(solved)
    return bool(zeros)


@lru_cache(maxsize=1 << 13)
def _latest(fact: Poly) -> Atom | None:
    """The last atom that an equation can be solved for."""
    nested = {inner for a in fact.atoms for operand in a.operands for inner in operand.all_atoms()}
    solvable = [a for a in fact.atoms if fact.coefficient(a) in (1, -1) and a not in nested]
    return solvable[-1] if solvable and fact.degree == 1 else None


def step_down(
    branch: Branch,
    function: Kind,
    recurrence: Callable[[Atom, Poly], Poly],
    below_one: Callable[[Branch, Atom], None] | None = None,
    towards_zero: Callable[[Poly], bool] = lambda _: False,
) -> bool | Poly:
    """Writes `f(a)` as `recurrence(f(a), f(a - 1))`, where `f` also has a slightly lower argument.

    `below_one` deals with an `a` that is too small for this. An argument whose variable part
    is one `towards_zero` is stepped down to that part, even if `f` has no other.
    """
    families = defaultdict[tuple[Poly, ...], set[Atom]](set)
    for atom in branch.goal.all_atoms():
        if atom.kind == function and atom not in branch.treated:
            families[(atom.operands[0].direction, *atom.operands[1:])].add(atom)
    for (direction, *others), atoms in families.items():
        highest = max(atoms, key=lambda atom: atom.operands[0].constant)
        a, offsets = highest.operands[0], [atom.operands[0].constant for atom in atoms]
        offsets += [0] * towards_zero(direction)
        if not a.integral or not 0 < a.constant - min(offsets) <= _WIDEST_GAP:
            continue
        if branch.show(a - 1):
            arguments: list[Poly | Fraction] = [*(Fraction(other.constant) for other in others), a]
            new = recurrence(highest, rebuilt(highest, [a - 1, *others]))
            equate(branch, f"{function}Step", arguments, highest, new)
        elif not branch.show(-a):
            return a - 1
        elif below_one:
            below_one(branch, highest)
        else:
            branch.treated |= {highest}
        return True
    return False


def equate(
    branch: Branch, law: str, arguments: Sequence[Poly | Fraction], atom: Atom, new: Poly
) -> None:
    branch.use(law, arguments, ZERO, ZERO)
    branch.rewrite(atom, new)


def is_positive(branch: Branch, value: Poly) -> bool:
    return value.constant > 0 if value.is_constant else branch.show(value - 1)
