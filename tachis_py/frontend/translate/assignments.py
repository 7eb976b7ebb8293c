"""Assignment and deletion, for every kind of target."""

from __future__ import annotations

import ast

from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate import (
    calls,
    iteration,
    objects,
    operators,
    reals,
    variables,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Known, Lazy, Term, Value
from tachis_py.randml.runtime import NIL, call


def assign(f: Frame, targets: list[ast.expr], value: ast.expr) -> None:
    match targets, value:
        case [ast.Name(name)], _ if name in f.locals and f.locals[name].grid:
            reals.assign(f, f.locals[name], value)
        case [ast.Name(name) as target], _ if _is_let(f, target):
            if calls.can_alias(entity := f.resolve(value)):
                f.locals[name].alias = entity
            else:
                variables.store(f, name, f.expression(value), is_last_use=True)
        case [ast.Tuple(parts)], ast.Tuple(values) if len(parts) == len(values) and not any(
            isinstance(node, ast.Starred) for node in parts + values
        ):
            if all(_is_let(f, part) for part in parts):  # Then no value mentions them.
                for part, each in zip(parts, values, strict=True):
                    assign(f, [part], each)
                return
            terms = [f.fixed(term) for term in f.operands(values)]
            for part, term in zip(parts, terms, strict=True):
                store(f, part, term)
        case [only], _:
            store(f, only, f.expression(value))
        case _:
            term = Value(f.fix(f.expression(value).value))
            for each in targets:
                store(f, each, term)


def _is_let(f: Frame, target: ast.expr) -> bool:
    return (
        isinstance(target, ast.Name) and target.id in f.locals and not f.locals[target.id].in_cell
    )


def store(f: Frame, target: ast.expr, term: Term) -> None:
    match target:
        case ast.Name(name):
            variables.store(f, name, term)
        case ast.Tuple(parts) | ast.List(parts):
            _unpack(f, parts, term)
        case ast.Attribute(base, name):
            term, receiver = f.operands([Known(term), base])
            objects.store(f, receiver, name, term)
        case ast.Subscript(base, ast.Slice(start, stop, None)):
            term, *place = f.operands([Known(term), base, start, stop])
            f.do(call("py_splice", *(t.value for t in place), call("py_items", term.value)))
        case ast.Subscript(base, index) if not isinstance(index, ast.Slice):
            term, container, key = f.operands([Known(term), base, index])
            f.attempt(call("py_setitem", container.value, key.value, term.value))
        case _:
            raise _extended_slice()


def _unpack(f: Frame, parts: list[ast.expr], term: Term) -> None:
    if isinstance(term, Lazy) and not any(isinstance(part, ast.Starred) for part in parts):
        # Python would stop it after one item too many.
        raise Refusal("unpacking an iterator", "wrap it in `list(...)`")
    value = iteration.collect(f, term) if isinstance(term, Lazy) else term.value
    stars = [i for i, part in enumerate(parts) if isinstance(part, ast.Starred)]
    for part, item in zip(parts, iteration.unpacked(f, value, len(parts), stars), strict=True):
        store(f, part.value if isinstance(part, ast.Starred) else part, item)


def update(f: Frame, target: ast.expr, operator: ast.operator, value: ast.expr) -> None:
    """`target op= value`, which evaluates the parts of the target once."""
    match target:
        case ast.Name(name) if name not in f.locals:
            raise Refusal(f"assigning the global `{name}`", "pass it in and return it")
        case ast.Attribute(base, name):
            target = ast.Attribute(Known(f.fixed(f.expression(base))), name)
        case ast.Subscript(base, index):
            if isinstance(index, ast.Slice):
                raise Refusal("an augmented assignment to a slice", "assign the slice plainly")
            parts = [Known(f.fixed(term)) for term in f.operands([base, index])]
            target = ast.Subscript(parts[0], parts[1])
    store(f, target, operators.augmented(f, operator, *f.operands([target, value])))


def delete(f: Frame, target: ast.expr) -> None:
    match target:
        case ast.Name(name) if name in f.locals:
            f.expression(target)
            variables.store(f, name, Value(call("py_Unbound")))
        case ast.Subscript(base, ast.Slice(start, stop, None)):
            f.do(
                call(
                    "py_splice",
                    *(t.value for t in f.operands([base, start, stop])),
                    NIL,
                )
            )
        case ast.Subscript(_, ast.Slice()):
            raise _extended_slice()
        case ast.Subscript(base, index):
            f.attempt(call("py_delitem", *(t.value for t in f.operands([base, index]))))
        case _:
            raise Refusal(f"`del {ast.unparse(target)}`", "assign `None` to it")


def _extended_slice() -> Refusal:
    return Refusal("changing a slice with a step", "use a loop")
