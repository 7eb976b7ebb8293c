"""Locals, each a `let` or a cell as `scopes` has decided."""

from __future__ import annotations

from collections.abc import Sequence

from tachis_py.frontend.project import External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.scopes import Variable
from tachis_py.frontend.translate.terms import Int, Term, Value
from tachis_py.randml.build import op, ref
from tachis_py.randml.runtime import call
from tachis_py.randml.terms import Var


def declare(f: Frame, declared: dict[str, Variable], given: Sequence[str]) -> None:
    """Brings locals into scope, and makes the cells of those that have one."""
    f.locals, f.own = f.locals | declared, f.own | set(declared.values())
    for name, variable in declared.items():
        if variable.in_cell:
            f.let(variable.name, ref(Var(name) if name in given else call("py_Unbound")))
            if name in given and not variable.can_be_deleted:
                f.assigned |= {variable}


def store(f: Frame, name: str, term: Term, is_last_use: bool = False) -> None:
    if name not in f.locals:
        raise Refusal(f"assigning the global `{name}`", "pass it in and return it")
    if (variable := f.locals[name]).grid:
        raise misused(variable)
    put(f, variable, term, is_last_use)


def misused(variable: Variable) -> Refusal:
    what = f"this use of `{variable.name}`, which holds a real draw,"
    return Refusal(what, "only compare it with `<` or `>`, or use `randrange`")


def put(f: Frame, variable: Variable, term: Term, is_last_use: bool) -> None:
    if variable.in_cell:
        f.do(op("Store", Var(variable.name), term.value))
        if not variable.can_be_deleted:
            f.assigned |= {variable}
    else:
        variable.alias, variable.is_bare_int = None, isinstance(term, Int)
        bind = f.name if is_last_use else f.let
        bind(variable.name, term.integer if variable.is_bare_int else term.value)


def load(f: Frame, variable: Variable) -> Term:
    if variable.grid:
        raise misused(variable)
    return get(f, variable)


def get(f: Frame, variable: Variable) -> Term:
    if not variable.in_cell:
        return (Int if variable.is_bare_int else Value)(Var(variable.name))
    content = op("Load", Var(variable.name))
    if variable in f.assigned:
        return Value(content)
    error = "builtins.UnboundLocalError" if variable in f.own else "builtins.NameError"
    return Value(f.attempt(call("py_bound", f.linker.exception(External(error)), content)))
