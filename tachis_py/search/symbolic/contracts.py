"""A call that is paid for by the callee's claim: `theories/data/contracts.v`."""

from __future__ import annotations

from contextlib import suppress

from tachis_py.frontend.formula import defined_and
from tachis_py.frontend.items import Contract
from tachis_py.search.arithmetic.polynomial import Poly, lift, symbol, symbol_atom
from tachis_py.search.limits import GaveUpError
from tachis_py.search.symbolic.claims import conjuncts, encode
from tachis_py.search.symbolic.graph import Dead, Relied
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.values import Left, Opaque


def relying(contract: Contract, machine: Machine) -> tuple[list[Poly], Relied, Machine] | None:
    """What the call needs to know, its step with no script yet, and the machine after it.

    None unless the code in focus is about to be applied to integers.
    """
    callee, stack, arguments = contract.callee, machine.stack, list[Poly]()
    for parameter in callee.parameters or (None,):
        if stack is None or stack.operator != "App":
            return None
        match stack.content:
            case Left(int() | Poly() as value) if parameter and not isinstance(value, bool):
                arguments.append(lift(value))
            case other if parameter or other is not None:
                return None
        stack = stack.rest
    claim, result = callee.claim, symbol(machine.symbol_count)
    assert claim.cost
    terms = {each.name: value for each, value in zip(callee.parameters, arguments, strict=True)}
    requires = defined_and(claim.requires)
    facts = list[Poly]()
    for part in conjuncts(defined_and(claim.ensures)):
        with suppress(GaveUpError):
            facts.append(encode(part, terms | {"result": result}))
    step = Relied(
        symbol_atom(machine.symbol_count),
        Dead(),
        tuple(fact for fact in facts if not fact.is_constant),
        contract.code.name,
        tuple(arguments),
        fresh=1,
        required=encode(requires, terms),
        price=encode(claim.cost, terms),
    )
    after = machine.fork()
    after.focus = Left(Left(result) if callee.result else Opaque())
    after.running, after.stack, after.symbol_count = False, stack, machine.symbol_count + 1
    return [encode(part, terms) for part in conjuncts(requires)], step, after
