"""The proof file that a person starts from."""

from __future__ import annotations

from tachis_py.emit.names import claim_name, input_names, proof_name
from tachis_py.frontend.items import Function

PRELUDE = "From Tachis.python Require Import claims.\n"


def skeleton(function: Function) -> str:
    """A lemma for the claim, which compiles and is admitted."""
    inputs = [name for names in input_names(function).values() for name in names]
    return (
        f"Lemma {proof_name(function)} : {claim_name(function)}.\n"
        "Proof.\n"
        f"  intros {' '.join([*inputs, 'Hrequires'])}.\n"
        f"  (* line {function.line} *)\n"
        "Admitted.\n"
    )
