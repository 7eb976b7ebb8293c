"""Expressions, in Python's order of evaluation. Each is evaluated by the time that it is given."""

from __future__ import annotations

import ast

from tachis_py.frontend.coarse import (
    calls,
    containers,
    draws,
    functions,
    loops,
    lowering,
    objects,
    operators,
    values,
)
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, is_unknown, text, unknown
from tachis_py.frontend.coarse.outside import release
from tachis_py.frontend.project import Assigned, Class, Definition, Entity, External
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import binders
from tachis_py.frontend.translate.terms import Bool, Known, Term, Value
from tachis_py.randml.build import lit, op
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr

_AWAITED = "no other task touches what {} follows while it awaits"
_KINDS = {ast.List: "List", ast.Set: "Set", ast.Tuple: "List"}


def expression(f: Scope, node: ast.expr) -> Term:
    with at(f.source.path, getattr(node, "lineno", f.line)):
        is_whole = isinstance(node, ast.Tuple) and not _keeps_items(f, node)
        term = (None if is_whole else values.folded(f, node)) or _translate(f, node)
        f.may_misfire()
        if node in f.linker.plan.counts:
            return loops.limited(f, node, term)
        if isinstance(node, ast.Call | ast.Attribute | ast.Subscript) and not f.needs(node):
            return f.escape(term)
        return term


def _keeps_items(f: Scope, node: ast.Tuple) -> bool:
    is_plain = values.display_size(node) is not None
    return is_plain and (f.is_model or node in f.linker.plan.tuples)


def _translate(f: Scope, node: ast.expr) -> Term:
    match node:
        case Known():
            return node.translate()
        case lowering.Name(name, function=function):
            return functions.closure(f, function, function.body, name)
        case ast.Name() | ast.Attribute() if entity := f.resolve(node):
            return _perhaps_unset(f, global_value(f, entity))
        case ast.Name(name):
            return values.load(f, f.locals[name])
        case ast.Attribute(base, name):
            if isinstance(cls := f.resolve(base), Class):
                return _perhaps_unset(f, objects.class_attribute(f, cls, name))
            if name in draws.METHODS:
                draws.check_is_no_source(f, text(node))
            return objects.load(f, _fixed(f, base), name)
        case ast.NamedExpr(target, value):
            f.grammar.store(f, target, term := _fixed(f, value))
            return term
        case ast.BinOp(ast.Constant(str() | bytes()), ast.Mod(), right):
            parts = (
                right.elts
                if values.display_size(right) and isinstance(right, ast.Tuple)
                else [right]
            )
            return values.look_into(f, *(_fixed(f, part) for part in parts))
        case ast.BinOp(left, _, right):
            return operators.binary(f, node, _fixed(f, left), _fixed(f, right))
        case ast.UnaryOp(ast.Not()):
            return Bool(f.fix(f.condition(node))) if f.needs(node) else _tested(f, node)
        case ast.UnaryOp(_, operand):
            return operators.unary(f, node, _fixed(f, operand))
        case ast.Compare():
            return operators.comparison(f, node)
        case ast.BoolOp(connective, [first, *rest]):
            a = _fixed(f, first)
            others = ast.BoolOp(connective, rest) if rest[1:] else rest[0]
            branches = (lambda: _fixed(f, others)), (lambda: a)
            test = operators.truth(f, a)
            return f.fixed(
                f.choose(test, *branches[:: 1 if isinstance(connective, ast.And) else -1])
            )
        case ast.IfExp(test, then, otherwise):
            chosen = f.condition(test)
            return f.fixed(f.choose(chosen, lambda: _fixed(f, then), lambda: _fixed(f, otherwise)))
        case ast.Tuple(items) if _keeps_items(f, node):
            return f.fixed(
                Value(make("PyTuple", sequence([f.held(expression(f, i)).value for i in items])))
            )
        case ast.List() | ast.Set() | ast.Tuple():
            return _display(f, node, _KINDS[type(node)], list(node.elts))
        case ast.Dict(keys, items):
            entries = [
                ast.Tuple([k, v]) if k else ast.Starred(v) for k, v in zip(keys, items, strict=True)
            ]
            return _display(f, node, "Dict", list(entries))
        case ast.Subscript(ast.Attribute(_, "shape") as base, ast.Slice(None, _, None) as index):
            return containers.prefix_of_shape(f, _fixed(f, base), index, text(base))
        case ast.Subscript(base, index):
            container = _fixed(f, base)
            return containers.load(f, container, containers.key_of(f, index), index)
        case ast.Slice(start, stop, step):
            return f.escape(*f.operands([start, stop, step]))
        case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
            return loops.comprehension(f, node)
        case ast.Lambda(_, body):
            return functions.closure(
                f, node, [ast.copy_location(ast.Return(body), body)], text(node)
            )
        case ast.Call():
            return calls.translate(f, node)
        case ast.Await(value):
            f.linker.project.assume(_AWAITED, f"`{f.linker.request.definition.name}`")
            f.linker.consumed.add(value)
            term = _fixed(f, value)
            if not isinstance(value, ast.Call) or isinstance(f.resolve(value.func), Class):
                return f.read(f.escape(term))
            classes = (c for c in f.linker.classes if f.linker.request.members.find(c, "__await__"))
            awaited = dict.fromkeys(classes, lambda: f.read(term))
            return objects.dispatch(f, term, awaited, lambda: term)
        case ast.JoinedStr(parts):
            return f.read(*(_fixed(f, p) for p in parts if not isinstance(p, ast.Constant)))
        case ast.FormattedValue(value, _, spec):
            return f.read(*(_fixed(f, part) for part in (value, spec) if part))
        case ast.Constant():
            return unknown()
    raise Refusal(f"`{text(node)}`", "rewrite it")


def _perhaps_unset(f: Scope, term: Term) -> Term:
    return f.read() if is_unknown(term) else term


def _fixed(f: Scope, node: ast.expr) -> Term:
    return f.fixed(expression(f, node))


def _tested(f: Scope, node: ast.expr) -> Term:
    f.condition(node)
    return unknown()


def _display(f: Scope, node: ast.expr, kind: str, items: list[ast.expr]) -> Term:
    stars = [item for item in items if isinstance(item, ast.Starred)]
    is_frozen, size = isinstance(node, ast.Tuple), lit(len(items) - len(stars))
    made = "Frozen" if is_frozen and not stars else kind
    result = values.container(f, made, size) if f.needs(node) else unknown()
    for item in items:
        if isinstance(item, ast.Starred):
            f.linker.consumed.add(item.value)
            other = containers.collected(f, _fixed(f, item.value))
            if is_unknown(result):
                f.read(other)
            else:
                f.effect("co_extend", lit(True), result, other)
        else:
            f.escape(expression(f, item))
        if isinstance(item, ast.Starred) or kind != "List":  # Python may add each as it goes.
            f.may_raise()
    is_copied = is_frozen and stars and not is_unknown(result)
    return f.run("co_copy", call("co_Frozen"), result) if is_copied else result


def global_value(f: Scope, entity: Entity) -> Term:
    match entity:
        case Definition():
            return functions.as_value(f, entity, None, None)
        case Class():
            return _class_as_value(f, entity)
        case Assigned():
            return values.load_global(f, entity)
        case External("random"):
            return Value(call("py_Random"))
        case External(name):
            calls.check_value(f, name)
        case _ if not f.linker.infers:
            raise Refusal("a module of yours as a value", "name what is used of it")
    return unknown()


def _class_as_value(f: Scope, cls: Class) -> Term:
    """Whoever has a class may run any of its methods."""
    table = f.linker.request.members
    is_enum = any(isinstance(base, str) and base.startswith("enum.") for base in table.lineage(cls))
    if is_enum and all(isinstance(n, ast.Assign | ast.Expr | ast.Pass) for n in cls.node.body):
        members = [name for node in cls.node.body for name, _ in binders(node)]
        return values.container(f, "Few", lit(len(members))) if f.linker.infers else unknown()

    def run(g: Scope, given: Expr) -> Term:
        g.effect("co_escape_keywords", given)
        spread = g.fix(op("Pair", op("Fst", op("Fst", given)), lit(True)))
        return objects.instantiate(g, cls, Arguments([], spread=spread))

    initialisers = (table.find(cls, name) for name in ("__init__", "__post_init__"))
    if not (table.has_methods(cls) or any(initialisers)):
        return unknown()
    return functions.function_value(f, run, release(f, cls.node.name))
