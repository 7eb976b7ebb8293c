"""The search for a counterexample: which inputs to unfold, and how far.

A run that raises or that breaks `ensures` is one. So is a finite part of the tree of runs
whose expected cost is already above the bound. Nothing is sampled.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice

from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose
from tachis_py.frontend.formula import Formula
from tachis_py.frontend.items import Function
from tachis_py.search.limits import Budget
from tachis_py.search.refutation.unfolding import Unfolding
from tachis_py.search.symbolic import inputs, syntax
from tachis_py.search.verdict import Counterexample

_SMALL_INPUTS = 40
_LARGER_SIZES = (8, 30, 120)
_SUSPECT_SIZES = (6, 12, 25, 50, 100, 200, 400, 1000)
_FIRST_SHARE = 600  # of effort, for each input
_NEGLIGIBLE = 1e-6  # the chance of still running at which a larger input is the better bet


class Refuter:
    """Unfolds small inputs and a few larger ones side by side, going on where it left off."""

    def __init__(self, function: Function, budget: Budget) -> None:
        self._function, self._budget = function, budget
        self._root = syntax.root(function.program.entry)
        self._spent = self._allowed = 0
        self._share = _FIRST_SHARE

    @cached_property
    def _unfoldings(self) -> list[Unfolding]:
        if (function := self._function).program.unknowns:
            return []  # A run that needs a particular adversary refutes nothing.
        larger = (each for size in _LARGER_SIZES for each in inputs.around(function, size, 3))
        tried = list[Inputs]()
        for each in chain(
            islice(inputs.small(function), _SMALL_INPUTS), inputs.orders(function), larger
        ):
            if each not in tried:
                tried.append(each)
        return [Unfolding(function, self._root, each) for each in tried]

    def search(self, effort: int) -> Counterexample | None:
        """Goes on until it has spent about `effort`, in transitions, since the first call."""
        while self._spent < effort and (live := [u for u in self._unfoldings if u.running]):
            self._allowed += self._share
            for unfolding in live:
                before = unfolding.effort  # Its last step may have gone far past its share.
                if found := self._advance(unfolding, self._allowed - before):
                    return found
                self._spent += unfolding.effort - before
            self._share += self._share // 2
        return None

    def search_below(self, bound: Formula, effort: int) -> Counterexample | None:
        """Tries, for each size in turn, the input at which the claim is furthest below `bound`.

        An upper bound that is nearly tight shows where the claim is likely to be false.
        """
        function, claimed = self._function, self._function.claim.cost
        assert claimed

        def deficit(given: Inputs) -> Fraction:
            try:
                high = enclose(bound, given).low
                return (high - enclose(claimed, given).high) / (1 + high)
            except (UndefinedError, UndecidedError):
                return Fraction(0)

        for size in _SUSPECT_SIZES if function.parameters else ():
            suspect = max(inputs.around(function, size, 24), key=deficit, default=None)
            if suspect is not None and deficit(suspect) > 0 and effort > 0:
                unfolding = Unfolding(function, self._root, suspect)
                if found := self._advance(unfolding, effort, _NEGLIGIBLE):
                    return found
                effort -= unfolding.effort
        return None

    def _advance(
        self, unfolding: Unfolding, effort: int, negligible: float = 0
    ) -> Counterexample | None:
        claimed, given = self._function.claim.cost, unfolding.inputs
        try:
            bound = enclose(claimed, given).high if claimed else math.inf
        except UndefinedError as error:
            return Counterexample("undefined", given, str(error))
        except UndecidedError:
            bound = math.inf
        end, exceeded = unfolding.effort + effort, False
        while unfolding.running > negligible and unfolding.effort < end:
            unfolding.unfold(self._budget)
            if unfolding.faults:
                return unfolding.faults[0]
            if unfolding.cost > bound and not exceeded:
                # A little further, in case the program is short and its cost can be exact.
                end, exceeded = unfolding.effort + _FIRST_SHARE, True
        if unfolding.cost > bound:
            return Counterexample("cost", given, cost=unfolding.cost, exact=unfolding.exact)
        return None
