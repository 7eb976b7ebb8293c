"""A cut's invariant and potential, rewritten from its symbols to the named numbers there."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from tachis_py.frontend.formula import Apply, Formula, Name, apply, conjunction, show
from tachis_py.search.arithmetic.polynomial import Atom, Poly, negation, of_atom, symbol, tightened
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.presentation.notation import UnspeakableError, comparison, formula
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import Cut

MOST_CASES = 8  # of a potential, beyond which it is one formula


class Wording:
    """Each name gets a new symbol, and the cut's own are solved for in the order of the names.

    A name that the earlier ones determine gives an equation, which is part of the invariant.
    """

    def __init__(self, cut: Cut, numbers: Mapping[str, Poly], goal: Goal, is_main: bool) -> None:
        self._cut = cut
        self._floats = {half for pair in goal.floats for half in pair if is_main}
        self._solved: dict[Atom, Poly] = {}
        self._equations: list[tuple[Formula, Poly]] = []
        self._sizes: list[Poly] = []
        meanings: list[Formula | None] = [Name(f"_{atom.number}") for atom in cut.symbols]
        for name, value in numbers.items():
            if value.is_linear and self._floats.isdisjoint(value.leaves):
                self._name(name, symbol(len(meanings)), value.substitute(self._solved))
                meanings.append(Name(name))
        known = Simplex(cut.invariant)
        for fact in (f for f in cut.invariant if f.is_linear and known.implies(-f)):
            if self._floats.isdisjoint(fact.leaves):
                self._solve(fact.substitute(self._solved))
        function = goal.function if is_main else replace(goal.function, parameters=())
        self._goal = replace(goal, function=function, meanings=tuple(meanings))

    def invariant(self) -> str:
        facts = [fact.substitute(self._solved) for fact in self._cut.invariant]
        named = [tightened(f) for f in facts if f.leaves.isdisjoint(self._cut.symbols)]
        kept = _needed(named, self._sizes)
        parts: list[Formula] = [
            apply("==", name, formula(value, self._goal))
            for name, value in self._equations
            if value.leaves.isdisjoint(self._cut.symbols)
        ]
        for fact in sorted(kept, key=lambda fact: (fact.atoms[-1:], len(fact.atoms))):
            with suppress(UnspeakableError):
                if -fact not in kept:
                    parts.append(comparison(fact, self._goal))
                elif kept.index(fact) < kept.index(-fact):
                    parts.append(self._equality(fact))
        return show(conjunction(*parts))

    def cost(self, potential: Poly) -> list[str]:
        """A line for each case in which it is not 0."""
        known = Simplex(fact.substitute(self._solved) for fact in self._cut.invariant)
        whole = settled(potential.substitute(self._solved), known)
        cases = list(islice(_cases(whole, known, ()), MOST_CASES + 1))
        try:
            if len(cases) == 1 or len(cases) > MOST_CASES:
                return [show(formula(whole, self._goal))]
            lines = [
                f"{show(formula(value, self._goal))}  if {self._condition(path)}"
                for path, value in cases
                if value
            ]
        except UnspeakableError:
            return ["a term that Python has no way to write"]
        return lines + ["0  otherwise" if lines else "0"] * (len(lines) < len(cases))

    def _name(self, name: str, fresh: Poly, value: Poly) -> None:
        if "len" in re.findall(r"[a-z]+(?=[(,])", name) or name.startswith(
            ("cost_of(", "size(", "sum(")
        ):
            self._sizes.append(fresh)
        is_own = not name.startswith("old(") and "@" not in name
        if not self._solve(value - fresh) and (is_own or len(value.terms) > 1):
            self._equations.append((Name(name), value))

    def _solve(self, zero: Poly) -> bool:
        """Gives one more of the cut's symbols a meaning, if the equation has any left."""
        atom = next((each for each in reversed(zero.atoms) if each in self._cut.symbols), None)
        if atom is not None:
            step = {atom: of_atom(atom) - zero * (1 / Fraction(zero.coefficient(atom)))}
            self._solved = {key: old.substitute(step) for key, old in self._solved.items()} | step
        return atom is not None

    def _equality(self, fact: Poly) -> Formula:
        said = comparison(fact if fact.constant >= 0 else -fact, self._goal)
        assert isinstance(said, Apply)
        return apply("==", *said.operands)

    def _condition(self, path: Sequence[Poly]) -> str:
        return show(conjunction(*(comparison(each, self._goal) for each in _needed(path, ()))))


def _needed(facts: Sequence[Poly], granted: Sequence[Poly]) -> list[Poly]:
    """Without any that follows from all the others. Of two that would do, the shorter stays."""
    kept = [fact for fact in dict.fromkeys(facts) if not fact.is_constant]
    for fact in sorted(kept, key=lambda each: -len(each.terms)):
        if Simplex([*granted, *(other for other in kept if other != fact)]).implies(fact):
            kept.remove(fact)
    return kept


def _cases(
    value: Poly, known: Simplex, path: tuple[Poly, ...]
) -> Iterator[tuple[tuple[Poly, ...], Poly]]:
    if not (value := settled(value, known)).conditions:
        yield path, value
        return
    condition = value.conditions[0]
    for outcome, fact in ((True, condition), (False, negation(condition))):
        yield from _cases(value.decide({condition: outcome}), known.extended(fact), (*path, fact))
