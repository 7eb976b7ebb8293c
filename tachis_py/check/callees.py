"""Proves the claims of a function's callees as calls, for a proof of that function to use."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tachis_py.check.attempts import attempt_exactly
from tachis_py.check.layout import Files
from tachis_py.check.selection import Selection
from tachis_py.emit.names import proof_name
from tachis_py.frontend import Function
from tachis_py.frontend.items import Contract
from tachis_py.options import Options
from tachis_py.proofs import CERTIFICATE_PRELUDE, contracts

PRELUDE = CERTIFICATE_PRELUDE + contracts.PRELUDE + contracts.CALLING


@dataclass(frozen=True)
class Callee:
    """`text` is the Coq that gives its `lemma`, from the contracts that it has `relied_on`."""

    contract: Contract
    lemma: str
    text: str
    is_written: bool = False
    relied_on: frozenset[str] = frozenset()


def proved_callees(
    caller: Function,
    selection: Selection,
    options: Options,
    *,
    with_written: bool,
    within: Function | None = None,
) -> list[Callee]:
    """Each after those that it uses. `with_written`, a user's proof takes the search's place.

    They are about the caller's own program, or that of a function `within` which it is called.
    """
    found, whole = list[Callee](), within or caller
    codes = {contract.code.name for contract in selection.contracts(caller)}
    for contract in (each for each in selection.contracts(whole) if each.code.name in codes):
        if with_written and selection.has_proof(contract.callee):
            files = Files.of(contract.callee)
            module = files.module(files.proof)
            lemma = f"{module}.{proof_name(contract.callee)}"
            found.append(Callee(contract, lemma, f"Require {module}.\n", is_written=True))
            continue
        for others in [[], found][: 1 + bool(found)]:
            usable = (each.contract for each in others)
            call = contracts.as_call(contract, caller, whole.program, usable)
            [(_, attempt)] = attempt_exactly([call], options)
            if attempt.proof:
                text = f"{contracts.derivable(call, contract.code)}\n{attempt.proof}"
                found.append(Callee(contract, proof_name(call), text, False, attempt.relied_on))
                break
    return found


def needed(callees: Sequence[Callee], codes: Iterable[str]) -> list[Callee]:
    """Those with these codes, and all that they use."""
    names = set(codes)
    for callee in reversed(callees):
        if callee.contract.code.name in names:
            names |= callee.relied_on
    return [callee for callee in callees if callee.contract.code.name in names]


def proof_text(caller: Function, callees: Iterable[Callee], proof: str = "") -> str:
    """A file with the lemma and the contract of each, and then the `proof`."""
    parts = [each.text + contracts.definition(each.contract, each.lemma) for each in callees]
    return Files.of(caller).proof_text(PRELUDE, "\n".join([*parts, proof]))
