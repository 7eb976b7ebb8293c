"""Products of the lengths of nested loops, such as `days * len(herd) * appetite`.

A cubic template in all symbols is large. Where the adversary steers the loops, they seldom do more
than count, so this has only the rounds left of a loop, times the lengths of loops within another.
"""

from __future__ import annotations

from collections.abc import Iterator

from tachis_py.search.arithmetic.branch import Laws
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, indicator
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape
from tachis_py.search.symbolic.graph import Cut, Jump, Question, Split, steps
from tachis_py.search.symbolic.relevance import loop_conditions

_MANY_LOOPS = 4  # for a quadratic template to be large too
_MOST_PRODUCTS = 24


def _shapes(outline: Outline) -> Iterator[Shape]:
    if not any(isinstance(step, Question) for step in outline.graph.steps()):
        return
    nest, cuts = _Nest(outline), outline.graph.procedures[0].nodes
    nest.products(cuts)
    depth = max(map(len, nest.found), default=0)
    is_large = depth > 2 or (depth == 2 and len(nest.lengths) >= _MANY_LOOPS)
    if is_large and len(nest.found) <= _MOST_PRODUCTS:
        yield Shape("nested", 2, degree=0, steps={cut: nest.terms(cut, depth) for cut in cuts})


class _Nest:
    """`lengths` has the most rounds of each loop in terms of the inputs, and `found` the chains of
    them in which each loop is within the one before.
    """

    def __init__(self, outline: Outline) -> None:
        self._outline, self._inputs = outline, set(outline.graph.start.symbols)
        self.found: dict[tuple[Poly, ...], None] = {}
        self.lengths: dict[Cut, Poly] = {}
        conditions = loop_conditions(outline.graph)
        for cut in (each for each in outline.nodes if each.kind == "loop"):
            tests = (conditions.get(s) for s in steps(cut.script) if isinstance(s, Split))
            test = next(filter(None, tests), ZERO).substitute(cut.determined)
            rounds = (test + 1).where(self._inputs.issuperset)
            if rounds.leaves:
                self.lengths[cut] = indicator(rounds) * rounds

    def products(self, cuts: list[Cut]) -> set[tuple[Poly, ...]]:
        """The chains that start at an outermost loop among these cuts, and the empty one."""
        chains, rest = set[tuple[Poly, ...]]([()]), list(cuts)
        for head in (cut for cut in cuts if cut.kind == "loop" and cut in rest):
            body = [cut for cut in _reached(head, rest) if head in _reached(cut, rest)]
            rest = [cut for cut in rest if cut not in body]
            own = (self.lengths[head],) if head in self.lengths else ()
            inner = self.products([cut for cut in cuts if cut in body and cut is not head])
            chains |= {own + chain for chain in inner}
        self.found |= dict.fromkeys(sorted(chains, key=repr))
        return chains

    def terms(self, cut: Cut, depth: int) -> list[Poly]:
        outline, known = self._outline, self._outline.known[cut]
        guards = outline.undecided(cut, outline.loop_guards)
        facts = (fact.substitute(cut.determined) for fact in cut.invariant)
        left = [*facts, *(indicator(guard) * (guard + 1) for guard in guards)]
        left = [e for e in left if e.leaves <= outline.variables(cut) and e.leaves - self._inputs]
        found = list[Poly]()
        for chain in self.found:
            product = ONE
            for length in chain:
                product *= settled(length, known)
            found += [product, *(each * product for each in left if len(chain) < depth)]
        return list(dict.fromkeys(filter(None, found)))


def _reached(start: Cut, among: list[Cut]) -> list[Cut]:
    found = [start]
    for cut in found:
        targets = (step.target for step in steps(cut.script) if isinstance(step, Jump))
        found += {each: None for each in targets if each in among and each not in found}
    return found


CLASS = BoundClass(_shapes, Laws())
