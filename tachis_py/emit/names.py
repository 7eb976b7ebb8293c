"""The Coq names of a function's statement, proof and inputs."""

from __future__ import annotations

import re

from tachis_py.frontend.items import Function
from tachis_py.randml.names import identifier, unused

# The keywords of Coq, SSReflect, std++ and Iris, and the words that statements use. Most of
# those that have a capital are not listed: every longer name that has one gets a prime.
_RESERVED = {
    "_", "R", "Z", "a_list", "an_int", "anything", "as", "at", "by", "cofix", "cost_all",
    "cost_app", "cost_draws", "cost_entropy", "cost_tick", "decide", "else", "emp", "end",
    "exists", "exists2", "factorial", "fix", "for", "forall", "fun", "guard", "harmonic", "if",
    "in", "ints", "is", "length", "let", "list", "log2", "match", "meets", "mod", "nosimpl",
    "of", "outcome", "ref", "result", "return", "set_of", "sorted", "then", "using", "where",
    "with", "withstands",
}  # fmt: skip


def claim_name(function: Function) -> str:
    return f"{identifier(function.name)}_claim"


def proof_name(function: Function) -> str:
    return f"{identifier(function.name)}_proof"


def input_names(function: Function) -> dict[str, list[str]]:
    """The Coq variable for each input; for a float, its numerator and its denominator."""
    taken = {*_RESERVED, function.program.entry.name}
    found: dict[str, list[str]] = {}
    for parameter in function.parameters:
        words = re.sub(r"[^\w.]+", "_", parameter.name)  # of one such as `len(items)`
        name = identifier(words if words == parameter.name else words.strip("_"))
        name += "'" * (len(name) > 1 and not name.islower())
        wanted = [f"{name}_num", f"{name}_den"] if parameter.type == "float" else [name]
        found[parameter.name] = [unused(each, taken) for each in wanted]
        taken.update(found[parameter.name])
    return found
