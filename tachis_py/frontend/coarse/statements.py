"""The statements of the coarse translation, beyond those of `control`."""

from __future__ import annotations

import ast
from contextlib import nullcontext, suppress
from functools import WRAPPER_ASSIGNMENTS, WRAPPER_UPDATES

from tachis_py.frontend.coarse import (
    calls,
    containers,
    functions,
    loops,
    lowering,
    objects,
    operators,
    values,
)
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, choice, text, unknown
from tachis_py.frontend.coarse.names import CHANGING
from tachis_py.frontend.coarse.outside import local_class
from tachis_py.frontend.evaluated_annotations import check_annotations, is_inert
from tachis_py.frontend.project import Assigned, Class, Definition, Entity, External
from tachis_py.frontend.refusal import Fault, Refusal
from tachis_py.frontend.source import Import, Source, bound_name
from tachis_py.frontend.translate import control
from tachis_py.frontend.translate.terms import Term, Value
from tachis_py.randml.build import any_of, lit, op
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr

_INERT = "the evaluation of {} runs no code of yours"
_ANY_EXCEPTION = External("builtins.Exception")  # also stands for a class that is not known
# Given an error number, these make an instance of a subclass.
_OS_ERRORS = [External(f"builtins.{name}Error") for name in ("Environment", "IO", "OS")]
_MISUSES = [
    External(f"builtins.{name}Error") for name in ("Attribute", "Name", "Type", "UnboundLocal")
]


def statement(f: Scope, node: ast.stmt, is_last: bool) -> Expr | None:
    match node:
        case ast.Expr(ast.Call() as called):
            calls.translate(f, called)
        case ast.Expr(value):
            f.expression(value)
        case ast.Assign([ast.Name(name)], value) if _is_alias(f, name, f.resolve(value)):
            f.locals[name].alias = f.resolve(value)
        case ast.Assign(targets, value):
            if isinstance(targets[0], ast.Tuple | ast.List) and not targets[1:]:
                f.linker.consumed.add(value)
            term = f.fixed(f.expression(value))
            for target in targets:
                store(f, target, term)
        case ast.AnnAssign(target, _, optional):
            if optional:
                store(f, target, f.fixed(f.expression(optional)))
            elif not isinstance(target, ast.Name):
                f.operands([target.value, getattr(target, "slice", None)])
                f.may_raise()
        case ast.AugAssign():
            _update(f, node)
        case ast.Delete(targets):
            for target in targets:
                _delete(f, target)
        case ast.FunctionDef(name, _, body, marks):
            _check_annotations(f, node)
            for wraps in (each for each in marks if isinstance(each, ast.Call)):
                f.count_call(wraps.func)
                _check_wrapped(f)
            if not any(isinstance(each, lowering.Name) for each in marks):
                store(f, ast.Name(name), functions.closure(f, node, body, name))
        case ast.Import() | ast.ImportFrom():
            _import(f, node)
        case ast.Raise(exception, cause):
            code = _raised(f, exception, cause) if exception else f.handling
            f.code.raises = True
            return make("Raise", code or f.linker.exception(_ANY_EXCEPTION))
        case ast.For():
            loops.for_loop(f, node)
        case ast.While(test):
            loops.note(f, test)
            return control.statement(f, loops.limited_while(f, node), is_last)
        case ast.Try():
            return _try(f, node, is_last)
        case _ if isinstance(node, control.STATEMENTS):
            return control.statement(f, node, is_last)
        case ast.ClassDef():
            store(f, ast.Name(node.name), local_class(f, node))
        case _:
            raise Refusal(f"`{text(node).splitlines()[0]}`", "rewrite it")
    return None


def _try(f: Scope, node: ast.Try, is_last: bool) -> Expr | None:
    # A `StopIteration` from the function that `map` calls ends it in silence.
    may_stop = f.is_model and not f.linker.project.mentions.isdisjoint(["next", "__next__"])
    with nullcontext() if isinstance(node, lowering.Deferring) and not may_stop else f.guarded():
        return control.statement(f, node, is_last)


def _check_annotations(f: Scope, node: ast.FunctionDef) -> None:
    try:
        check_annotations(f.linker.project, f.source, node, f.locals.keys())
    except Fault:
        raise
    except Refusal:
        given = (each for each in ast.walk(node.args) if isinstance(each, ast.arg))
        for annotation in filter(None, [*(each.annotation for each in given), node.returns]):
            if objects.may_act(f, annotation):
                raise
            _check_operands(f, annotation)
        f.may_raise()


def _check_operands(f: Scope, node: ast.expr) -> None:
    """For an expression that is not translated, and should only name types."""
    if not is_inert(f.linker.project, f.resolve, node):
        f.assume(_INERT, f"`{text(node)}`", "name the classes, or quote an annotation")


def _check_wrapped(f: Scope) -> None:
    """`wraps` reads some attributes of its argument, which may also be unset."""
    f.may_raise()
    for cls in f.linker.classes:
        for name in (*WRAPPER_ASSIGNMENTS, *WRAPPER_UPDATES):
            if isinstance(f.linker.request.members.find(cls, name), Definition):
                raise Refusal(f"`wraps`, which may run `{cls.node.name}.{name}`,", "leave it out")


def _is_alias(f: Scope, name: str, entity: Entity | None) -> bool:
    """Whether a local can stand for what it is bound to, with no value of its own."""
    is_let = name in f.locals and not f.locals[name].in_cell
    return is_let and isinstance(entity, External | Source | Class | Definition)


def _import(f: Scope, node: Import) -> None:
    for alias in node.names:
        entity: Entity | None = None
        with nullcontext() if not f.linker.infers else suppress(Refusal):
            entity = f.linker.project.imported(f.source, node, alias)
        if entity and not isinstance(entity, External):
            f.linker.project.assume("an import of {} has run", f"`{alias.name}`")
        f.may_raise()
        if _is_alias(f, name := bound_name(alias), entity):
            f.locals[name].alias = entity
        else:
            store(f, ast.Name(name), f.grammar.global_value(f, entity) if entity else unknown())


def store(f: Scope, target: ast.expr, term: Term) -> None:
    match target:
        case ast.Name(name) if name in f.locals:
            values.store(f, f.locals[name], term)
        case ast.Name(name):
            values.store_global(f, Assigned(f.source, name, CHANGING), term)
        case ast.Tuple(parts) | ast.List(parts):
            term = f.fixed(term)
            if values.display_size(target) is None:
                items = [f.read(containers.collected(f, term))] * len(parts)
            else:
                items = containers.unpacked(f, term, len(parts))
            for part, item in zip(parts, items, strict=True):
                store(f, part.value if isinstance(part, ast.Starred) else part, item)
        case ast.Attribute(base, name) if isinstance(module := f.resolve(base), Source):
            values.store_global(f, Assigned(module, name, CHANGING), term)
        case ast.Attribute(base, _) if isinstance(f.resolve(base), Class | Definition | External):
            f.read(f.escape(term))
        case ast.Attribute(base, name):
            objects.store(f, f.fixed(f.expression(base)), name, term)
        case ast.Subscript(base, index):
            term, container = f.fixed(term), f.fixed(f.expression(base))
            containers.store(f, container, containers.key_of(f, index), term)


def _update(f: Scope, node: ast.AugAssign) -> None:
    """`target op= value`, which evaluates the parts of the target once."""

    def updated(old: Term) -> Term:
        return f.fixed(operators.binary(f, node, f.fixed(old), f.fixed(f.expression(node.value))))

    match node.target:
        case ast.Attribute(base, name) if not isinstance(
            f.resolve(base), Source | Class | External
        ):
            receiver = f.fixed(f.expression(base))
            objects.store(f, receiver, name, updated(objects.load(f, receiver, name)))
        case ast.Subscript(base, index):
            container, key = f.fixed(f.expression(base)), containers.key_of(f, index)
            containers.store(f, container, key, updated(containers.load(f, container, key, index)))
        case target:
            store(f, target, updated(f.expression(target)))


def _delete(f: Scope, target: ast.expr) -> None:
    match target:
        case ast.Name(name) if name in f.locals:
            f.expression(target)
            store(f, target, Value(call("py_Unbound")))
        case ast.Tuple(parts) | ast.List(parts):
            for part in parts:
                _delete(f, part)
        case ast.Subscript(base, index):
            containers.delete(f, f.fixed(f.expression(base)), containers.key_of(f, index))
        case ast.Attribute(base, _) if not f.resolve(base):
            f.read(f.escape(f.expression(base)))
        case _:
            store(f, target, f.read())


def _raised(f: Scope, node: ast.expr, cause: ast.expr | None) -> Expr:
    """Evaluates what is raised and its cause, and gives the code of its class."""
    parts = [(part, f.resolve(part)) for part in (node, cause) if part]
    f.escape(*(f.fixed(f.expression(part)) for part, cls in parts if not isinstance(cls, Class)))
    for _, cls in parts:  # A class is called only after both are evaluated.
        if isinstance(cls, Class):
            f.escape(objects.instantiate(f, cls, Arguments([])))
    entity = f.resolve(node.func if isinstance(node, ast.Call) else node)
    if isinstance(node, ast.Call) and node.args[1:] and entity in _OS_ERRORS:
        return f.fix(op("If", choice(), f.linker.exception(entity), call("co_Outside")))
    return f.linker.exception(
        entity if entity and functions.is_exception(f, entity) else _ANY_EXCEPTION
    )


def catches(f: Scope, handler: ast.ExceptHandler, error: Expr) -> Expr:
    """Whether a handler catches one of unknown class is for the adversary to say."""
    if handler.type is None:
        return lit(True)
    nodes = handler.type.elts if isinstance(handler.type, ast.Tuple) else [handler.type]
    if any(objects.may_act(f, node) for node in nodes):
        raise Refusal(f"catching `{text(handler.type)}`", "name the classes")
    for node in nodes:
        _check_operands(f, node)
    entities = [f.resolve(node) for node in nodes]
    if any(entity in _MISUSES for entity in entities):
        f.linker.note_misuse()
    known = [entity for entity in entities if entity and functions.is_exception(f, entity)]
    vague = any_of(
        op("EqOp", error, c) for c in (call("co_Outside"), f.linker.exception(_ANY_EXCEPTION))
    )
    codes = (
        code for entity in known for code in f.linker.exceptions_under(f.linker.lineage(entity)[0])
    )
    rest = choice() if len(known) < len(entities) else lit(False)
    return op(
        "If",
        vague,
        choice(),
        op("If", any_of(op("EqOp", error, c) for c in codes), lit(True), rest),
    )
