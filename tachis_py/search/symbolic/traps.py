"""Loops that the adversary can keep a run in for ever, for which no potential is worth seeking."""

from __future__ import annotations

from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Dead,
    Each,
    Graph,
    Jump,
    Question,
    Run,
    Script,
    Split,
    steps,
)


def costly_trap(graph: Graph) -> int | None:
    """The line of such a loop, if it has a cost. This goes by the shape of the graph alone."""
    cuts = {node for node in graph.nodes if node.kind in ("loop", "join")}
    jumps = {cut: _targets(cut) for cut in cuts}
    reached = {node: _reached(node, cuts, jumps) for node in cuts}
    for node in (node for node in graph.nodes if node.kind == "loop"):
        fixed = node.procedure.ghosts
        trapped = {cut for cut in reached[node] if node in reached[cut]}
        while free := {cut for cut in trapped if not _stays(cut.script, trapped, fixed)}:
            trapped -= free
        onward = _reached(node, trapped, jumps)
        cycle = [cut for cut in onward if node in _reached(cut, trapped, jumps)]
        parts = [part for cut in cycle for part in _kept(cut.script, trapped, fixed)]
        if any(isinstance(part, Run) and part.cost for part in parts):
            heads = [cut for cut in cycle if cut.kind == "loop"]
            if asked := next(filter(_is_asked, heads), None):
                return asked.line
            if not any(isinstance(_first_test(head), Split) for head in heads):
                return heads[0].line
    return None


def asking(graph: Graph) -> frozenset[int]:
    """The lines of the loops that go on for as long as the adversary says."""
    return frozenset(node.line for node in graph.nodes if node.kind == "loop" and _is_asked(node))


def _stays(script: Script | None, trapped: set[Cut], fixed: int) -> bool:
    """Whether the adversary can see to it that the run goes on to one of the cuts.

    Inputs for which it raises are left aside: those are the first `fixed` symbols.
    """
    match script:
        case Question(_, answers):
            return any(_stays(each, trapped, fixed) for each in answers)
        case Each(_, outcomes):
            return all(_stays(each, trapped, fixed) for each in outcomes)
        case Split(condition, yes, no):
            is_of_inputs = all(atom.number < fixed for atom in condition.leaves)
            sides = [side for side in (yes, no) if not (is_of_inputs and _only_raises(side))]
            return bool(sides) and all(_stays(side, trapped, fixed) for side in sides)
        case Jump(target):
            return target in trapped
        case Call(_, _, returns):
            return all(_stays(each, trapped, fixed) for each in returns.values()) and bool(returns)
        case Dead() | None:
            return False
    return _stays(script.rest, trapped, fixed)


def _only_raises(script: Script) -> bool:
    return not any(isinstance(step, Jump) for step in steps(script))


def _kept(script: Script | None, trapped: set[Cut], fixed: int) -> list[Script]:
    """The steps on the way to those cuts."""
    return [step for step in steps(script) if _stays(step, trapped, fixed)]


def _targets(cut: Cut) -> list[Cut]:
    return list({step.target: None for step in steps(cut.script) if isinstance(step, Jump)})


def _reached(start: Cut, trapped: set[Cut], jumps: dict[Cut, list[Cut]]) -> dict[Cut, None]:
    """In at least one step."""
    found, pending = dict[Cut, None](), [start]
    while pending:
        fresh = [cut for cut in jumps[pending.pop()] if cut in trapped and cut not in found]
        found |= dict.fromkeys(fresh)
        pending += fresh
    return found


def _first_test(loop: Cut) -> Script | None:
    return next((step for step in steps(loop.script) if isinstance(step, Split | Each)), None)


def _is_asked(loop: Cut) -> bool:
    """Whether the first thing that decides anything in a round is a question about an unknown."""
    return isinstance(first := _first_test(loop), Question) and first.is_blamed
