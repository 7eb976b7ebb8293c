"""A callee's claim in the form that its callers' proofs use: `theories/data/contracts.v`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from tachis_py.emit import statement
from tachis_py.emit.names import input_names
from tachis_py.emit.sides import named
from tachis_py.frontend.formula import TRUE, defined_and
from tachis_py.frontend.items import Contract, Function, Program
from tachis_py.proofs import MODELS
from tachis_py.randml.names import identifier
from tachis_py.randml.terms import Named

CLAIM_PRELUDE = "From Tachis.python Require Import derivable.\n"
PRELUDE = "From Tachis.data Require Import contracts.\n"
CALLING = "From Tachis.data Require Export calling.\n"


def is_usable(callee: Function) -> bool:
    """Whether it takes integers, claims a cost and no side, and raises nothing."""
    claim = callee.claim
    return (
        claim.cost is not None
        and not (claim.raises or claim.sides)
        and callee.result in (None, "int")
        and all(each.type == "int" and each.name.isidentifier() for each in callee.parameters)
    )


def contract_name(code: str) -> str:
    return f"{code}_contract"


def as_call(
    contract: Contract, caller: Function, whole: Program, others: Iterable[Contract]
) -> Function:
    """What the search proves a contract from: the callee's code in the `whole`, and its claim.

    Its name is never that of the `caller`, whose claim it would hide.
    """
    codes, own = whole.definitions, contract.callee.program
    program = replace(
        whole,
        definitions=codes[: 1 + [code.name for code in codes].index(contract.code.name)],
        hints=own.hints,
        contracts=tuple(others),
        is_call=True,
    )
    is_taken = identifier(f"{contract.callee.name}_call") == identifier(caller.name)
    return replace(named(contract.callee, "called" if is_taken else "call"), program=program)


def derivable(callee: Function, code: Named) -> str:
    """It stands in for the callee's claim, under that name, so that the same proof proves it."""
    # No input may hide a word of the statement: none has the entry's name, and two are qualified.
    callee = replace(callee, program=replace(callee.program, definitions=(code,)))
    call = f"(Val {code.name})"
    claim, variables = callee.claim, input_names(callee)
    assert claim.cost
    for argument in [f"(InjLV #{name})" for (name,) in variables.values()] or ["#()"]:
        call = f"(App {call} (Val {argument}))"
    ensures = defined_and(claim.ensures)
    text = statement.FormulaPrinter(variables | {"result": ["result"]}).text(ensures, 0)
    of_int = f"(derivable.a_python_int (λ result : Z, {text}))"
    returns = of_int if callee.result else f"(λ _, {text})"
    outcome = f"(outcome {'anything' if ensures == TRUE else returns} [])"
    cost = statement.real(callee, claim.cost)
    fact = f"derivable.derivable cost_{callee.prices} {call} {cost} {outcome}"
    return statement.about_all_inputs(callee, claim.cost, fact)


def definition(contract: Contract, lemma: str) -> str:
    callee, code = contract.callee, contract.code.name
    gives_int = str(callee.result is not None).lower()
    parts = f"{lemma} {MODELS[callee.prices]} {code} {len(callee.parameters)}%nat {gives_int}"
    return f"Definition {contract_name(code)} : contract.\nProof. by_lemma {parts}. Defined.\n"
