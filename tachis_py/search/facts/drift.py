"""What one round from a cut does: the numbers that it scales, and those that it divides by."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from tachis_py.search.arithmetic.polynomial import ZERO, Atom, Poly, negation, of_atom
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.facts.obligations import Walk, context
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Dead,
    Ghost,
    Jump,
    Know,
    Lookup,
    Picked,
    Run,
    Sample,
    Script,
    Split,
    steps,
)
from tachis_py.search.symbolic.values import Right


def scaled(nodes: Sequence[Cut]) -> dict[Cut, set[Atom]]:
    """The symbols that a round multiplies or divides, at the cuts where there are any."""
    order, found = {cut: i for i, cut in enumerate(nodes)}, defaultdict[Cut, set[Atom]](set)
    for cut in nodes:
        for jump, solved in resolved(cut.script, cut.determined):
            if not isinstance(jump, Jump) or jump.target not in order:
                continue
            for symbol, argument in zip(jump.target.symbols, jump.arguments, strict=True):
                value = argument.substitute(solved)
                if order[jump.target] <= order[cut] and _is_multiple(value):
                    found[jump.target].add(symbol)
                elif cut.kind != "join" and any(atom.kind == "Div" for atom in value.atoms):
                    found[cut] |= value.leaves.intersection(cut.symbols)  # a midpoint, say
    return dict(found)


def drift(loop: Cut, guard: Poly, term: Poly) -> Poly:
    """The expected change of a term in a round that `guard` lets begin and that ends here."""
    assert loop.script

    def mean(potential: Poly) -> Poly:
        walk = Walk(
            {loop: potential}, lambda _, needs, __: needs[0] if needs else ZERO, frozenset()
        )
        return walk.need(script, here)

    script, here = loop.script, context([*loop.invariant, guard])
    return settled(mean(term) - mean(ZERO) - term, here.known).substitute(loop.determined)


def resolved(
    script: Script | None, solved: Mapping[Atom, Poly]
) -> Iterator[tuple[Script, Mapping[Atom, Poly]]]:
    """Each step, with what the results of the calls before it are known to be."""
    for step in steps(script, past_calls=False):
        yield step, solved
        for exit, rest in step.returns.items() if isinstance(step, Call) else ():
            assert isinstance(step, Call)
            more = {atom: term.substitute(solved) for atom, term in step.determined(exit).items()}
            yield from resolved(rest, {**solved, **more})


def is_unused(sample: Sample) -> bool:
    """Whether only exceptions depend on the outcome of a draw, and its cost not on its range."""

    def terms(step: Script) -> Sequence[Poly]:
        match step:
            case Split(_, yes, no) if _raises(yes) or _raises(no):
                return []
            case Split(term) | Run(_, term) | Sample(_, term):
                return [term]
        return step.arguments if isinstance(step, Jump) else ()

    if sample.cost.leaves or isinstance(sample.rest, Lookup | Ghost):
        return False
    return all(sample.outcome not in t.leaves for step in steps(sample.rest) for t in terms(step))


def _raises(script: Script) -> bool:
    while isinstance(script, Run | Know):
        script = script.rest
    if isinstance(script, Jump) and script.target.kind == "exit":
        return any(isinstance(outcome, Right) for outcome in script.target.pattern.roots)
    return isinstance(script, Dead)


def denominators(cut: Cut) -> Iterator[Poly]:
    """The size of each draw, and how many of its outcomes avoid a round that changes nothing."""

    def idles(script: Script) -> bool:
        return any(isinstance(s, Jump) and s.target is cut and not s.mapping for s in steps(script))

    for sample, solved in resolved(cut.script, cut.determined):
        if not isinstance(sample, Sample) or is_unused(sample):
            continue
        yield (size := sample.top.substitute(solved) + 1)
        if isinstance(sample.rest, Lookup):
            yield size - sample.rest.size.substitute(solved)
        if isinstance(sample.rest, Picked):
            yield from (ways.substitute(solved) for ways in _ways_on(sample, sample.rest, idles))
        splits = [step for step in steps(sample.rest) if isinstance(step, Split)]
        tests = {split.condition for split in splits if sample.outcome in split.condition.leaves}
        if idles(sample.rest) and any(-test in tests for test in tests):
            yield size - 1  # One outcome is told from all of the others.
        for split in splits:
            for side, other in (
                (split.condition, split.no),
                (negation(split.condition), split.yes),
            ):
                slope = side.coefficient(sample.outcome)
                if abs(slope) == 1 and idles(other):
                    rest = (side - of_atom(sample.outcome) * slope).substitute(solved)
                    yield size + rest if slope > 0 else rest + 1


def _ways_on(sample: Sample, picked: Picked, idles: Callable[[Script], bool]) -> Iterator[Poly]:
    """How many elements avoid an idle round. With a further draw, how many elements of all rows."""
    size, (x,) = sample.top + 1, picked.measure.atoms
    for step in steps(picked):
        each: Iterable[Poly] = ()
        if isinstance(step, Split) and step.condition == picked.measure - 1:
            sides = ((picked.measure, step.no), (1 - picked.measure, step.yes))
            each = (ways for ways, other in sides if idles(other))
        elif isinstance(step, Sample) and isinstance(step.rest, Picked):
            each = _ways_on(step, step.rest, idles)
        for ways in each:
            yield ways.substitute({x: ZERO}) * size + picked.total * ways.coefficient(x)


def _is_multiple(value: Poly) -> bool:
    """Whether it multiplies or divides a symbol, as a run that takes logarithmic time does."""
    terms = value.direction.terms.items()
    return any(c * c > 1 or any(atom.kind == "Div" for atom in m) for m, c in terms)
