"""The shapes that potentials are looked for in.

A template is a sum of unknown multiples of monomials in the symbols that matter to the
cost, each alone and again under each guard that lies ahead of the cut.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product
from math import prod

from tachis_py.search.graph import (
    Call,
    Cut,
    Each,
    Graph,
    Jump,
    Know,
    Name,
    Run,
    Sample,
    Script,
    Split,
    steps,
)
from tachis_py.search.guards import guards
from tachis_py.search.polynomial import (
    ONE,
    Atom,
    Function,
    Poly,
    apply,
    indicator,
    of_atom,
    symbol_atom,
)
from tachis_py.search.simplex import Simplex

_MOST_TERMS = 90  # of a template in which any monomial may stand under any guard
_MOST_FUNCTIONS = 4


@dataclass(frozen=True)
class Shape:
    """Polynomials of a degree, and perhaps their multiples by a function or by one `ratio`.

    A `modest` template only adds up terms that are never negative, so its bounds read well.
    """

    degree: int
    function: Function | None = None
    ratio: Poly | None = None
    modest: bool = False


class Templates:
    def __init__(self, graph: Graph, credits: Mapping[Cut, Sequence[Poly]]) -> None:
        """`credits` are terms that the user's hints propose."""
        self._graph, self._credits = graph, credits
        self._costly: set[Cut | Script] = set()
        self.symbols = defaultdict[Cut, set[Atom]](set)
        self._find_relevant()
        self._known = {cut: Simplex(cut.invariant) for cut in graph.cuts}
        self._guards = guards(graph, self._costly.__contains__, {})
        self._samples = [
            s for s in graph.steps() if isinstance(s, Sample) and not s.top.is_constant
        ]
        costs = (step.cost for step in graph.steps() if isinstance(step, Each | Sample))
        self._logarithms = list(dict.fromkeys(c for c in costs if c.atoms and not c.leaves))

    @property
    def costly_nodes(self) -> list[Cut]:
        return [node for node in self._graph.nodes if node in self._costly]

    def shapes(self) -> Iterator[list[Shape]]:
        """Rounds of shapes, from the smallest. The first round with a solution is the last."""
        functions: list[Function] = ["Harmonic"] * bool(self._samples)
        order = {cut: i for i, cut in enumerate(self.costly_nodes)}
        if any(
            isinstance(step, Jump) and order.get(step.target, i + 1) <= i and _scales(step)
            for cut, i in order.items()
            for step in steps(cut.script)
        ):
            functions.append("Log2")
        if any(sample.cost.leaves for sample in self._samples):
            functions += ["Factorial", "Log2"]
        special = [Shape(1, function) for function in dict.fromkeys(functions)]
        yield [
            Shape(1, modest=True),
            Shape(1),
            *special,
            *(Shape(1, ratio=ratio) for ratio in self._ratios()),
        ]
        if any(self.symbols.values()):
            yield [Shape(2)]
            yield [Shape(3)]

    def terms(self, cut: Cut, shape: Shape) -> list[Poly]:
        if cut not in self._costly:
            return []
        known = self._known[cut]
        open_ = [g for g in self._guards[cut] if not known.implies(g) and not known.implies(-g - 1)]
        if shape.modest:
            sides = [side for guard in open_ for side in (guard, -guard - 1)]
            facts = [fact for fact in cut.invariant if fact.leaves <= self.symbols[cut]]
            kinks = (indicator(side) * factor for side in sides for factor in (ONE, side))
            return self._in_bits([ONE, *facts, *kinks])
        symbols = [of_atom(atom) for atom in sorted(self.symbols[cut])]
        plain = _monomials(symbols, shape.degree)
        smooth = [*plain, *(m * f for f in self._special(cut, shape) for m in plain)]
        smooth += self._credits.get(cut, ())
        terms = list(smooth)
        rich = len(smooth) * len(open_) <= _MOST_TERMS * shape.degree
        for guard in open_:
            under = smooth if rich else _monomials([guard.direction], shape.degree)
            terms += (indicator(guard) * term for term in under)
        for g, h in combinations(open_, 2) if shape.degree > 1 and rich else ():
            if g.direction != h.direction:
                both = indicator(g) * indicator(h)
                terms += (both * m for m in _monomials([g.direction, h.direction], shape.degree))
        return self._in_bits(terms)

    def _in_bits(self, terms: list[Poly]) -> list[Poly]:
        """The terms, and their multiples by each irrational cost of a draw."""
        return [term * factor for factor, term in product([ONE, *self._logarithms], terms)]

    def _special(self, cut: Cut, shape: Shape) -> list[Poly]:
        if shape.ratio is not None:
            in_main = cut.procedure is self._graph.procedures[0]
            return (
                [apply("Inv", shape.ratio)]
                if in_main and self._known[cut].implies(shape.ratio - 1)
                else []
            )
        if shape.function is None:
            return []
        if shape.function == "Factorial":
            sizes = [s.top + 1 for s in self._samples if s.top.leaves <= self.symbols[cut]]
            return [apply("Log2", apply("Factorial", size)) for size in dict.fromkeys(sizes)]
        arguments = list[Poly]()
        for guard in self._guards[cut]:
            arguments += [guard.direction, -guard.direction] if len(guard.leaves) > 1 else []
            arguments += map(of_atom, guard.atoms)
        if shape.function == "Log2":
            arguments += (s.top + 1 for s in self._samples if s.top.leaves <= self.symbols[cut])
        found = list[Poly]()
        for argument in dict.fromkeys(arguments):
            least = self._known[cut].lower_bound(argument)
            if not self._known[cut].implies(-argument):
                shift = least if shape.function == "Harmonic" and least and -2 <= least <= 2 else 0
                found.append(apply(shape.function, argument - shift))
        return found[:_MOST_FUNCTIONS]

    def _ratios(self) -> list[Poly]:
        """Positive terms in the inputs, for a chance of success that the inputs set."""
        main = self._graph.procedures[0]
        inputs = {symbol_atom(i) for i in range(main.ghosts)}
        facts = [f for cut in main.nodes if cut.kind == "loop" for f in cut.invariant]
        positive = [f + gap for f in facts if f.is_linear and f.leaves <= inputs for gap in (1, 2)]
        return list(dict.fromkeys(positive))[:6] if self._samples else []

    def _find_relevant(self) -> None:
        """Finds the cuts and steps that some cost comes after, and the symbols it depends on."""
        graph = self._graph
        self._passive = {
            callee
            for callee in graph.procedures
            if not any(_is_active(step) for node in callee.nodes for step in steps(node.script))
        }
        while more := {
            node.procedure
            for node in graph.nodes
            if node.procedure in self._passive
            for step in steps(node.script)
            if isinstance(step, Call) and step.entry.target.procedure not in self._passive
        }:
            self._passive -= more
        size = -1
        while size != (size := len(self._costly) + sum(map(len, self.symbols.values()))):
            for node in reversed(graph.nodes):
                assert node.script
                if (used := self._uses(node.script)) is not None:
                    self._costly.add(node)
                    self.symbols[node] |= used.intersection(node.symbols)

    def _uses(self, script: Script) -> set[Atom] | None:
        """The symbols that the cost from here on depends on, or None if there is no cost."""
        own: list[Poly] = []
        later: list[set[Atom] | None] = []
        match script:
            case Run(cost=cost, rest=rest) | Sample(cost=cost, rest=rest):
                later = [self._uses(rest), set(cost.leaves) if cost else None]
                own = [script.top] if isinstance(script, Sample) else []
            case Know(rest=rest) | Name(rest=rest):
                later = [self._uses(rest)]
            case Split(condition, yes, no):
                own, later = [condition], [self._uses(yes), self._uses(no)]
            case Each(cost, outcomes):
                later = [*map(self._uses, outcomes), set() if cost else None]
            case Jump(target, _, arguments) if target in self._costly:
                own, later = [arguments[atom.number] for atom in self.symbols[target]], [set()]
            case Call(entry, first_fresh, returns):
                for exit, rest in returns.items():
                    if used := self._uses(rest):
                        solved = script.determined(exit)
                        used = {leaf for a in used for leaf in solved.get(a, of_atom(a)).leaves}
                    later.append(used)
                    if used is not None and exit.procedure not in self._passive:
                        self._costly.add(exit)
                        own_symbols = exit.symbols[len(entry.arguments) :]
                        for fresh, atom in enumerate(own_symbols, first_fresh):
                            self.symbols[exit] |= {atom} if symbol_atom(fresh) in used else set()
                    if used is not None and any(atom.number >= first_fresh for atom in used):
                        own += entry.arguments
                later.append(self._uses(entry))
        if all(used is None for used in later):
            return None
        self._costly.add(script)
        return set[Atom]().union(*filter(None, later), *(term.leaves for term in own))


def _is_active(step: Script) -> bool:
    return isinstance(step, Each | Sample) or (isinstance(step, Run) and bool(step.cost))


def _scales(jump: Jump) -> bool:
    """Whether a jump multiplies or divides a symbol, as a run that takes logarithmic time does."""
    return any(
        any(atom.kind == "Div" for atom in value.atoms) or not -1 <= value.coefficient(symbol) <= 1
        for symbol, value in jump.mapping.items()
    )


def _monomials(factors: Sequence[Poly], degree: int) -> list[Poly]:
    choices = (c for n in range(degree + 1) for c in combinations_with_replacement(factors, n))
    return [prod(choice, start=ONE) for choice in choices]
