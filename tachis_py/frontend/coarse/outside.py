"""Calls whose cost is not counted, and what happens when code of the user's goes out of sight."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable

from tachis_py.frontend.coarse import values
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, is_closed, unknown
from tachis_py.frontend.coarse.linker import GLOBALS
from tachis_py.frontend.translate import scopes
from tachis_py.frontend.translate.terms import Term, Value
from tachis_py.randml.build import UNIT
from tachis_py.randml.terms import Expr, Var

_RELEASED = "calls to {} from built-ins, operators and outside code are not counted"
# These are there to change what they are handed.
_CHANGER = re.compile(r".*(set|del)(attr|item)_*|(list|set|dict|.*deque)\.(?!from).*|vars")
LENT = (
    "{} change no number or size that is followed, then or later, and what they call is not counted"
)


def release(f: Scope, name: str, reached: Callable[[], object] = lambda: None) -> Expr:
    """What happens when code of the user's escapes, where `reached` lets all that it holds go."""
    if name not in f.linker.request.outside:
        if not (f.linker.infers and f.linker.plan.releases):
            what = f"`{name}` goes where it is not followed, and may be called any number of times"
            return f.linker.obstacle(f"{what}\ncall it directly, or name it in `outside=`")
        f.linker.project.assume(_RELEASED, f"`{name}`")
    elif name not in f.linker.plan.inputs:
        f.linker.outside[name] = None
    with f.apart() as steps:
        reached()
        if name in f.linker.request.outside or not f.linker.lends:
            escape_globals(f)
    return steps.close(UNIT)


def escape_globals(f: Scope) -> None:
    if f.linker.plan.globals:
        f.escape(Value(Var(GLOBALS)))


def local_class(f: Scope, node: ast.ClassDef) -> Term:
    """It is outside code, body and all."""
    f.assume(_RELEASED, f"the local class `{node.name}`", "define it at the top level")
    let_go(f, node.name, captured_by(f, node))
    escape_globals(f)
    return outside(f, node.name, Arguments([]))


def captured_by(f: Scope, node: ast.stmt | ast.Lambda) -> list[scopes.Variable]:
    used = scopes.free_names(node) - {getattr(node, "name", "")}
    return [
        v for name, v in f.locals.items() if name in used and v in f.linker.closed and not v.alias
    ]


def let_go(f: Scope, name: str, captured: list[scopes.Variable]) -> None:
    for variable in captured:
        if variable.in_cell:
            what = f"`{name}` goes where it is not followed, and may change `{variable.name}`"
            f.do(f.linker.obstacle(f"{what}\npass `{variable.name}` to it as an argument"))
        else:
            f.escape(values.load(f, variable))


def lost(f: Scope, written: str) -> Term:
    """Stuck, for what may be code of the user's and is not to be left out."""
    shown = written.rpartition(".")[2] if written.startswith("%") else written
    what = f"`{shown}` may be code of yours, on a value that is not followed"
    f.do(f.linker.obstacle(f"{what}\nname it in `outside=`", lost=written))
    return unknown()


def outside(f: Scope, name: str | None, given: Arguments, may_lend: bool = True) -> Term:
    """A call whose cost is not counted. One with no `name` is not worth listing."""
    if name:
        f.linker.outside[name] = None
    if name and not {name, name.rpartition(".")[2]}.isdisjoint(f.linker.request.outside):
        escape_globals(f)
    handed = [term for term in given.terms if not is_closed(term)]
    if name and handed and f.linker.lends and may_lend and not _CHANGER.fullmatch(name):
        f.linker.project.assume(LENT, f"calls of `{name}`")
        f.escape(*handed, how="co_lend")
    else:
        f.escape(*handed)
    f.may_raise()
    return unknown()
