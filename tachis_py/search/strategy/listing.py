"""The search's own data as text: attempts, graphs, invariants, obligations and potentials."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from tachis_py.frontend.formula import show
from tachis_py.search.arithmetic.polynomial import ZERO, Atom, Poly, negation
from tachis_py.search.arithmetic.simplex import irredundant
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.facts.obligations import Context, Obligation
from tachis_py.search.potentials.synthesis import Solution
from tachis_py.search.strategy.analysis import Analysis
from tachis_py.search.strategy.attempts import Record
from tachis_py.search.strategy.inference import Found
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Dead,
    Each,
    Graph,
    Jump,
    Know,
    Name,
    Run,
    Sample,
    Script,
    Split,
)

_MOST_CASES = 12  # that are listed of one obligation


def stages(records: Sequence[Record]) -> Iterator[tuple[str, str]]:
    """Titles and texts, for the attempt that gave the bound, or else the first with a graph."""
    yield "attempts", "\n".join(map(_attempt, records))
    found = [record for record in records if isinstance(record.outcome, Found)]
    record = next((r for r in [*found[-1:], *records] if isinstance(r.view, Analysis)), None)
    if record is None or not isinstance(analysis := record.view, Analysis):
        return
    listing = _Listing(analysis.graph)
    yield "graph", "\n".join(listing.graph(record.goal))
    yield "invariants", "\n".join(listing.invariants())
    for solution in record.outcome.solutions if isinstance(record.outcome, Found) else ():
        yield f"template ({solution.shape.name})", "\n".join(listing.template(analysis, solution))
        yield "potentials", "\n".join(listing.potentials(solution))
        yield "obligations", "\n".join(listing.obligations(solution))


def _attempt(record: Record) -> str:
    (view, round, _), outcome = record.attempt, record.outcome
    if isinstance(outcome, Found):
        claim = outcome.certified.function.claim
        assert claim.cost
        result = f"{show(claim.cost)}, where {show(claim.requires)}".removesuffix(", where True")
    else:
        result = outcome.message.partition("\n")[0].removeprefix("left").strip()
    return f"{view}, round {round}: {result}"


class _Listing:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._names = {cut: f"{cut.kind}{i}" for i, cut in enumerate(graph.cuts)}
        self._names[graph.start] = "start"

    def graph(self, goal: Goal) -> Iterator[str]:
        inputs = (f"{name} is {_term(term)}" for name, term in goal.terms.items())
        yield from filter(None, [", ".join(inputs)])
        for node in self._graph.nodes:
            yield f"{self._head(node)}, at line {node.line}:"
            yield from self._script(node.script, "  ")

    def invariants(self) -> Iterator[str]:
        for cut in self._graph.cuts:
            yield f"{self._names[cut]}: {_facts(cut.invariant)}"

    def template(self, analysis: Analysis, solution: Solution) -> Iterator[str]:
        for cut in self._graph.cuts:
            if terms := analysis.templates.terms(cut, solution.shape):
                yield f"{self._names[cut]}: {'; '.join(map(_term, dict.fromkeys(terms)))}"

    def potentials(self, solution: Solution) -> Iterator[str]:
        yield f"start: {_term(solution.need * solution.scale.unit)}"
        for cut, potential in solution.potentials.items():
            yield f"{self._names[cut]}: {_term(potential * solution.scale.unit)}"

    def obligations(self, solution: Solution) -> Iterator[str]:
        walk = solution.walk(frozenset())
        for node in self._graph.nodes[1:]:
            walk.nonnegative(node)
            walk.node(node)
            for each in walk.obligations:
                cases = _cases(each.goal, each.context) if each.kind == "cost" else ()
                for facts, goal in islice(cases, _MOST_CASES):
                    yield f"{self._names[node]}, {_purpose(each, node)}: " + (
                        f"if {_facts(irredundant(facts))}, then {_facts([goal])}"
                    )
            walk.obligations.clear()

    def _head(self, cut: Cut) -> str:
        return f"{self._names[cut]}({', '.join(map(_atom, cut.symbols))})"

    def _jump(self, jump: Jump) -> str:
        if jump.target not in self._names:
            return "return"
        return f"{self._names[jump.target]}({', '.join(map(_term, jump.arguments))})"

    def _script(self, script: Script | None, margin: str) -> Iterator[str]:
        def under(head: str, rest: Script) -> Iterator[str]:
            yield f"{margin}{head}:"
            yield from self._script(rest, f"{margin}  ")

        if isinstance(script, Run | Each | Sample) and script.cost != ZERO:
            yield f"{margin}pay {_term(script.cost)}"
        match script:
            case Split(condition, yes, no):
                yield from under(f"if {_facts([condition])}", yes)
                yield from under("else", no)
            case Each(_, outcomes):
                for number, outcome in enumerate(outcomes):
                    yield from under(f"outcome {number} of {len(outcomes)}", outcome)
            case Sample(_, top, drawn):
                yield f"{margin}draw {_atom(drawn)} from 0 to {_term(top)}"
            case Name(symbol):
                yield f"{margin}any {_atom(symbol)}"
            case Call(entry, _, returns):
                yield f"{margin}call {self._jump(entry)}"
                for exit, rest in returns.items():
                    yield from under(f"if it leaves by {self._names[exit]}", rest)
            case Jump():
                yield margin + self._jump(script)
            case Dead(reason):
                yield margin + reason
        if isinstance(script, Run | Know | Sample | Name):
            yield from self._script(script.rest, margin)


def _purpose(obligation: Obligation, node: Cut) -> str:
    return "not negative" if obligation.key == (node, "sign") else "pays its way"


def _cases(goal: Poly, here: Context) -> Iterator[tuple[Sequence[Poly], Poly]]:
    """The facts of each case of a goal, and what the goal comes to there."""
    if not (goal := settled(goal, here.known)).conditions:
        yield here.facts, goal
        return
    condition = goal.conditions[0]
    for outcome, fact in ((True, condition), (False, negation(condition))):
        yield from _cases(goal.decide({condition: outcome}), here.given(fact))


def _facts(facts: Sequence[Poly]) -> str:
    return " and ".join(f"{_term(fact)} >= 0" for fact in facts) or "true"


def _term(poly: Poly) -> str:
    """`[c]` is 1 where the condition holds, and 0 elsewhere."""
    factor = tuple(a for a in poly.atoms if a.conditions and all(a in m for m in poly.terms))
    if factor and len(poly.terms) > 1:
        rest = Poly({tuple(a for a in m if a not in factor): c for m, c in poly.terms.items()})
        if all(m.count(atom) == 1 for m in poly.terms for atom in factor):
            return f"{' '.join(map(_atom, factor))} ({_term(rest)})"
    text = ""
    for monomial, c in sorted(poly.terms.items(), key=lambda t: (not t[0], t[1] < 0, t[0])):
        powers = ((_atom(atom), len(list(same))) for atom, same in groupby(monomial))
        factors = [base if n == 1 else f"{base}^{n}" for base, n in powers]
        size = [str(abs(c))] if abs(c) != 1 or not factors else []
        text += f" {'-' if c < 0 else '+'} {' '.join([*size, *factors])}"
    return text.removeprefix(" + ").strip() or "0"


def _atom(atom: Atom) -> str:
    if not atom.operands:
        return f"x{atom.number}"
    first, *others = map(_term, atom.operands)
    if atom.kind != "Ite":
        return f"{atom.kind.lower()}({', '.join([first, *others])})"
    return (
        f"[{first} >= 0]"
        if others == ["1", "0"]
        else f"({others[0]} if {first} >= 0 else {others[1]})"
    )
