"""A coarse translation may cost more than CPython does, whatever the adversary answers.

It goes on where an operation on an unknown value raises, and it may run a generator or a callback
more often. That is harmless to an upper bound on the mean, and not to every other kind of claim.
"""

from __future__ import annotations

from tachis_py.frontend.items import Function, Side


def objection(function: Function, side: Side) -> str | None:
    """Why a theorem of this kind about the translation would not be one about the function."""
    if not function.program.unknowns or side.kind == "ends":
        return None
    if side.kind == "at_least":
        return "it has unknown values, and any operation on one may raise and so end the run early"
    costs = (each.name for each in function.parameters if each.name.startswith("cost_of("))
    return next((f"`{name}` bounds only the mean cost of a call" for name in costs), None)
