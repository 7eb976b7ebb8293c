"""What a user reads when a claim is refuted or left open."""

from __future__ import annotations

import ast
import math
from dataclasses import replace
from fractions import Fraction

from tachis_py.frontend.boundary import written
from tachis_py.frontend.evaluate import Input, Inputs, enclose
from tachis_py.frontend.formula import Formula, names, show
from tachis_py.frontend.items import Function, Unsupported
from tachis_py.search.facts.obligations import Obligation
from tachis_py.search.strategy.analysis import Analysis
from tachis_py.search.symbolic.graph import Dead, Jump, Know
from tachis_py.search.symbolic.traps import asking
from tachis_py.search.verdict import Counterexample, Open, Refuted

_LONGEST_DRAWS = 12
_SKELETON = "finish the proof that `tachis gen` starts"


def refuted(function: Function, found: Counterexample, advice: str | None) -> Refuted:
    witness = witness_at(function, found.inputs)
    draws = ", ".join(map(str, found.draws[:_LONGEST_DRAWS])) + ", ..." * (
        len(found.draws) > _LONGEST_DRAWS
    )
    with_draws = f"with the draws {draws} " if draws else ""
    match found.kind:
        case "cost":
            assert function.claim.cost
            claimed = enclose(function.claim.cost, found.inputs).high
            rounded = decimal(found.cost, claimed)
            least = found.cost if found.cost.denominator < 10**6 else Fraction(rounded)
            witness |= {"lower_bound": str(least), "claimed": decimal(claimed, None)}
            cost = str(least) if found.exact and least == found.cost else f"at least {rounded}"
            fault = f"the cost is {cost}, and the claim is {witness['claimed']}"
        case "raises":
            witness |= {"draws": list(found.draws), "raises": found.detail}
            fault = f"{with_draws}line {found.line} raises {found.detail}"
        case "ensures":
            witness |= {"draws": list(found.draws), "result": found.detail}
            result = "" if found.detail is None else f" {found.detail}"
            fault = f"{with_draws}it returns{result}, and `ensures` is false"
        case _:
            witness["undefined"] = found.detail
            fault = f"the claim has no value: {found.detail}"
    where = at(function, found.inputs)
    lines = [f"but at    {where} {fault}" if where else f"but       {fault}"]
    lines += [f"try       {advice}"] * bool(advice)
    return Refuted("\n".join(lines), witness, found, advice)


def witness_at(function: Function, given: Inputs) -> dict[str, object]:
    return {"inputs": {name: _plain(value) for name, value in written(function, given).items()}}


def at(function: Function, given: Inputs) -> str:
    values = (
        f"{name}={v if isinstance(v, Fraction) else repr(v)}"
        for name, v in written(function, given).items()
    )
    return ", ".join(values)


def keyword(name: str, formula: Formula, function: Function) -> str:
    """An argument of `spec`, as the user would write it."""
    used = {each.removeprefix("size(").partition(".")[0].rstrip(")") for each in names(formula)}
    parameters = dict.fromkeys(p.name.partition(".")[0] for p in function.parameters)
    listed = ", ".join(parameter for parameter in parameters if parameter in used)
    if not listed and show(formula).isdigit():
        return f"{name}={show(formula)}"
    return f"{name}=lambda{' ' * bool(listed)}{listed}: {show(formula)}"


def unsafe(function: Function, obligation: Obligation) -> Open:
    step = obligation.source
    hint = f"add what rules it out to `requires` or to an `invariant(lambda: ...)`, or {_SKELETON}"
    if isinstance(step, Dead) and step.reason == "raises":
        name = next(e.name for e in function.program.exceptions if e.code == step.exception)
        what, hint = f"could not rule out that {name} escapes", f"list it in `raises=`, {hint}"
        return replace(_open(step.line, what, hint), cause="raises")
    if isinstance(step, Dead) and step.reason == "obstacle" and function.program.unknowns:
        obstacle = function.program.unknowns.obstacles[step.exception]
        left = _open(step.line, obstacle.what, obstacle.advice)
        return replace(left, cause="obstacle", lost=obstacle.lost)
    if isinstance(step, Dead) and step.reason == "type error":
        return _open(step.line, "could not rule out a TypeError", hint)
    if isinstance(step, Dead) and step.reason == "beyond the search":
        return _open(step.line, "this depends on data that the search does not track", _SKELETON)
    if isinstance(step, Jump) and step.target.kind == "exit":
        hint = f"give each loop an `invariant(lambda: ...)` that implies it, or {_SKELETON}"
        return _open(step.line, "could not show that the result meets `ensures`", hint)
    line = step.line if isinstance(step, Jump | Dead) else function.line
    what = "a side condition" if isinstance(step, Know | Dead) else "an invariant"
    return _open(line, f"could not prove {what}", _SKELETON)


def unbounded(function: Function, analysis: Analysis) -> Open:
    """For a function that is safe, but for which no potentials were found."""
    cuts = [cut for cut in analysis.templates.relevance.nodes if cut.kind in ("loop", "entry")]
    loops = sorted({cut.line for cut in cuts if cut.kind == "loop"})
    aim = "show the claimed cost" if function.claim.cost else "bound the cost"
    if not loops:
        line = min((cut.line for cut in cuts), default=function.line)
        return _open(
            line,
            f"found no way to {aim}" + " of this recursion" * bool(cuts),
            f"add a `requires`, or {_SKELETON}",
        )
    notes = function.program.unknowns.loops if function.program.unknowns else ()
    blamed = [line for line, note in notes if line in loops and "(line " in note]
    if blamed and not function.claim.cost:
        return replace(trapped(function, blamed[0], asking(analysis.graph)), cause=None)
    others = f" (or the one at line {', '.join(map(str, loops[1:]))})" if loops[1:] else ""
    hint = "start it with `invariant(lambda: ..., credits=lambda: ...)`, the cost still to come"
    what = f"found no potential for this loop{others} to {aim}"
    return replace(_open(loops[0], what, f"{hint}, or {_SKELETON}"), asking=asking(analysis.graph))


def trapped(function: Function, line: int, lines: frozenset[int]) -> Open:
    """For a loop that only an unknown can end."""
    assert function.program.unknowns
    loops = dict(reversed(function.program.unknowns.loops))
    what = f"{loops.get(line, 'this loop depends on a value')}, which is unknown"
    advice = (
        "pass it in as a parameter, bound the loop by a count, "
        "or model what gives it in `tachis_models`"
    )
    return replace(_open(line, what, advice), cause="unknown", asking=lines)


def hides_ticks(ticking: ast.FunctionDef, call: str) -> Open:
    what = f"`{ticking.name}` ticks, and `{call}`, which may be a call of it, is not followed"
    advice = f"bound it on its own, and count those calls with `--count {call}`"
    return _open(ticking.lineno, what, advice)


def gave_up(function: Function, reason: str, line: int | None = None) -> Open:
    return _open(line or function.line, reason, _SKELETON)


def out_of_work(left: Open) -> Open:
    return Open(f"{left.message},\n          or let the search do more with --effort 4")


def unsupported(function: Function, found: Counterexample) -> Unsupported:
    """For a run that gets stuck, as it does on a `TypeError` or where the model ends."""
    guessed = ", ".join(
        f"{p.name}: {p.nodes.name if p.nodes else p.type}" for p in function.parameters if p.guessed
    )
    inputs = f", as at {at(function, found.inputs)}," if found.inputs else ""
    return Unsupported(
        function.name, function.file, function.line, function.has_spec, function.model,
        construct=f"this operation on values of these types{inputs}",
        place=(function.file, found.line),
        advice=f"annotate the parameters, taken to be {guessed}" if guessed
        else "it raises TypeError or has no model: see docs/python.md",
    )  # fmt: skip


def _open(line: int, what: str, advice: str) -> Open:
    return Open(f"left      line {line}: {what}\ntry       {advice}", line=line)


def _plain(value: Input) -> object:
    if isinstance(value, Fraction):
        return float(value)
    return value if isinstance(value, int | str) else list(value)


def decimal(value: Fraction, above: Fraction | None) -> str:
    """Rounded down, to few digits, but to enough that it stays `above` the other number."""
    for digits in range(4, 400):
        scaled = math.floor(value * 10**digits)
        if above is None or Fraction(scaled, 10**digits) > above:
            break
    whole, part = divmod(abs(scaled), 10**digits)
    return f"{'-' * (scaled < 0)}{whole}.{part:0{digits}}".rstrip("0").rstrip(".")
