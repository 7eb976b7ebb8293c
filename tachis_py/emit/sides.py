"""Lower bounds, termination, tails and witnesses as Coq propositions, in the words of
`theories/lang/runs.v`. Each word is written with its module, so no name of the user's can hide it.
"""

from __future__ import annotations

from dataclasses import replace

from tachis_py.emit import statement
from tachis_py.emit.names import claim_name, input_names
from tachis_py.frontend.evaluate import Inputs
from tachis_py.frontend.formula import Formula, number
from tachis_py.frontend.items import Function, Side
from tachis_py.frontend.overstated import objection

REQUIRE = "Require Tachis.lang.runs.\n"


def part(function: Function, side: Side | None) -> Function:
    """The function under the name of one part of its claim: a side, or else all that is no side."""
    name = "cost" if function.claim.cost else "behaves"
    if side:
        name = side.kind + (f"_{side.chance}".replace("/", "_in_") if side.chance else "")
    return named(function, name)


def named(function: Function, name: str) -> Function:
    return replace(function.claiming(sides=()), name=f"{function.name}_{name}")


def whole_statement(function: Function) -> str | None:
    """`Definition <f>_claim : Prop`, or None with no cost or sides, or a side it cannot state."""
    claim = function.claim
    if not claim.sides:
        return None if claim.cost is None else statement.statement(function)
    if any(objection(function, side) for side in claim.sides):
        return None
    parts = [None, *claim.sides]
    names = " ∧ ".join(claim_name(part(function, side)) for side in parts)
    whole = f"Definition {claim_name(function)} : Prop :=\n  {names}.\n"
    return "\n".join([REQUIRE, *(part_statement(function, side) for side in parts), whole])


def part_statement(function: Function, side: Side | None) -> str:
    return statement.about_all_inputs(part(function, side), *_fact(function, side))


def denial(function: Function, side: Side | None, at: Inputs) -> str:
    """That a part of the claim is false at these inputs."""
    body = statement.implication(function, *_fact(function, side))
    return _about_a_witness(function, at, f"¬ ({body.strip()})")


def infinite_cost(function: Function, at: Inputs) -> str:
    """That these inputs meet `requires`, and that the expected cost is infinite there."""
    fact = f"runs.costs_infinitely runs.Alone cost_{function.prices} {statement.call(function)}"
    return _about_a_witness(function, at, f"({statement.premises(function)}) ∧\n    {fact}")


def at_inputs(function: Function, at: Inputs, body: str) -> str:
    bindings = []
    for parameter, variables in zip(
        function.parameters, input_names(function).values(), strict=True
    ):
        value = at[parameter.name]
        for variable, text in zip(variables, values(parameter.type, value), strict=True):
            bindings.append(f"  let {variable} := {text} in\n")
    return f"{''.join(bindings)}    {body}"


def values(kind: str, value: object) -> list[str]:
    """An input as Coq terms: two for a `float`, and one for any other."""
    if isinstance(value, str | list | tuple):
        items = (ord(each) if isinstance(each, str) else each for each in value)
        return [f"([{'; '.join(f'({item:d})' for item in items)}]%Z : list Z)"]
    parts = value.as_integer_ratio()  # type: ignore[attr-defined]
    return [f"({each:d})%Z" for each in parts[: 1 + (kind == "float")]]


def _about_a_witness(function: Function, at: Inputs, body: str) -> str:
    if function.program.unknowns:
        raise ValueError("a run of a coarse translation may be the adversary's invention")
    name = claim_name(named(function, "refuted"))
    return f"{REQUIRE}\nDefinition {name} : Prop :=\n{at_inputs(function, at, body)}.\n"


def _fact(function: Function, side: Side | None) -> tuple[Formula, str]:
    """The bound, which must have a value, and what is said of the call."""
    if side is None and function.claim.cost:
        return function.claim.cost, statement.upper_bound(function)
    how = "runs.Against" if function.program.unknowns else "runs.Alone"
    call = statement.call(function)
    if side is None:
        return number(0), f"runs.behaves {how} {call}\n      {statement.outcome(function)}"
    if why := objection(function, side):
        raise ValueError(why)
    if side.bound is None:
        return number(0), f"runs.ends {how} {call}"
    counted = f"{how} cost_{function.prices} {call}\n      {statement.real(function, side.bound)}"
    if side.chance is None:
        return side.bound, f"runs.costs_at_least {counted}"
    chance = f"({side.chance.numerator} / {side.chance.denominator})%R"
    return side.bound, f"runs.rarely_exceeds {counted} {chance}"
