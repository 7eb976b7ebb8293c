"""The statement that a function's theorem implies a short form of its bound."""

from __future__ import annotations

from tachis_py.emit.statement import for_all_inputs
from tachis_py.frontend.formula import Apply, Formula, apply, conjunction, definedness
from tachis_py.frontend.items import Function
from tachis_py.randml.names import identifier


def short_name(function: Function) -> str:
    return f"{identifier(function.name)}_short"


def short_statement(function: Function, bound: Formula, when: Formula) -> str:
    body = for_all_inputs(function.claiming(requires=when), follows(function, bound, when))
    return f"Definition {short_name(function)} : Prop :=\n{body}.\n"


def follows(function: Function, bound: Formula, when: Formula) -> Formula:
    """What `when` must imply: the theorem applies, and its cost is at most `bound`."""
    assert function.claim.cost
    unsaid = conjunction(*(c for c in _parts(function.claim.requires) if c not in _parts(when)))
    at_most = apply("<=", function.claim.cost, bound)
    return conjunction(definedness(unsaid), unsaid, definedness(bound), at_most)


def _parts(condition: Formula) -> tuple[Formula, ...]:
    if isinstance(condition, Apply) and condition.operator == "and":
        return condition.operands
    return (condition,)
