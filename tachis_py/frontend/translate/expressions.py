"""Expressions, in Python's order of evaluation."""

from __future__ import annotations

import ast
from contextlib import suppress

from tachis_py.frontend.constants import NotConstantError
from tachis_py.frontend.limits import check_size
from tachis_py.frontend.project import Assigned, Class, Definition, Entity, External
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.translate import (
    calls,
    functions,
    iteration,
    objects,
    operators,
    text,
    variables,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import (
    Bool,
    Known,
    Listing,
    Term,
    Value,
    constant,
)
from tachis_py.randml.build import op, ref
from tachis_py.randml.runtime import NIL, call, make, sequence
from tachis_py.randml.terms import Expr

_UNSUPPORTED = {
    ast.Await: ("`await`", "analyse a synchronous function"),
    ast.Yield: ("the value of a `yield`", "make it a statement of its own"),
    ast.YieldFrom: ("`yield from`", "write a loop that yields each item"),
    ast.Starred: ("`*` among the arguments of a call", "pass each argument by itself"),
    ast.Slice: ("a slice within a tuple", "index one dimension at a time"),
}


def expression(f: Frame, node: ast.expr) -> Term:
    with at(f.source.path, getattr(node, "lineno", f.line)):
        with suppress(NotConstantError):
            return constant(f.linker.folder.fold(node, f.resolve))
        return _translate(f, node)


def _translate(f: Frame, node: ast.expr) -> Term:
    match node:
        case Known():
            return node.translate()
        case ast.Name() | ast.Attribute() if entity := f.resolve(node):
            return global_value(f, entity)
        case ast.Name(name):
            return variables.load(f, f.locals[name])
        case ast.Attribute(base, name):
            if isinstance(cls := f.resolve(base), Class):
                return objects.class_attribute(f, cls, name)
            return objects.load(f, expression(f, base), name)
        case ast.NamedExpr(ast.Name(name), value):
            variables.store(f, name, term := f.fixed(expression(f, value)))
            return term
        case ast.BinOp(ast.Constant(str(template)), ast.Mod(), right):
            return text.percent(f, template, right)
        case ast.BinOp(left, operator, right):
            return operators.binary(f, operator, *f.operands([left, right]))
        case ast.UnaryOp(ast.Not(), operand):
            return Bool(f.condition(node, not isinstance(operand, ast.BoolOp | ast.UnaryOp)))
        case ast.UnaryOp(operator, operand):
            return operators.unary(operator, expression(f, operand))
        case ast.Compare():
            return operators.comparison(f, node)
        case ast.BoolOp(connective, [first, *rest]):
            a = f.fixed(expression(f, first))
            others = ast.BoolOp(connective, rest) if rest[1:] else rest[0]
            branches = (lambda: expression(f, others)), (lambda: a)
            return f.choose(a.truth, *(branches[:: 1 if isinstance(connective, ast.And) else -1]))
        case ast.IfExp(test, then, otherwise):
            chosen = f.condition(test)
            return f.choose(chosen, lambda: expression(f, then), lambda: expression(f, otherwise))
        case ast.Tuple(items):
            return Value(make("PyTuple", _display(f, items)))
        case ast.List(items):
            return Value(make("PyList", ref(_display(f, items))))
        case ast.Set(items):
            return Value(call("py_set_of", call("set_union", NIL, _display(f, items))))
        case ast.Dict(keys, values):
            return _dict(f, keys, values)
        case ast.Subscript(base, ast.Slice(start, stop, step)):
            parts = [term.value for term in f.operands([base, start, stop, step])]
            if step is None:
                return Value(call("py_slice", *parts[:3]))
            return Value(f.attempt(call("py_slice_by", *parts)))
        case ast.Subscript(base, index):
            container, key = f.operands([base, index])
            return Value(f.attempt(call("py_getitem", container.value, key.value)))
        case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
            return iteration.comprehension(f, node)
        case ast.Lambda(signature, body):
            returned = ast.copy_location(ast.Return(body), body)
            return functions.closure(f, signature, [returned], node.lineno)
        case ast.Call():
            return calls.translate(f, node)
        case ast.JoinedStr(parts):
            return text.formatted(f, parts)
        case ast.Constant(value):
            raise Refusal(f"this `{type(value).__name__}` constant", "use integers or strings")
    raise Refusal(*_UNSUPPORTED.get(type(node), (f"`{type(node).__name__}`", "rewrite it")))


def global_value(f: Frame, entity: Entity) -> Term:
    match entity:
        case Definition():
            return functions.as_value(f, entity)
        case Class() if members := f.linker.folder.members(entity):
            return Listing(sequence([constant(member).value for member in members.values()]))
        case External("random"):
            return Value(call("py_Random"))
        case External(name):
            return calls.library_value(f, name)
        case Assigned(source, _, ast.List() | ast.Set() | ast.Dict() as display):
            check_size(display)
            with suppress(NotConstantError):
                parts = [
                    part for part in ast.iter_child_nodes(display) if isinstance(part, ast.expr)
                ]
                for part in parts:
                    f.linker.folder.at_top(source, part)
                if f.linker.project.is_only_read(entity):
                    f.linker.project.check_settled(source, display)
                    return expression(f.at_top_of(source), display)
    if isinstance(entity, Assigned):
        raise Refusal(
            f"the global `{entity.name}`, which is no constant,", "pass it as an argument"
        )
    raise Refusal("a class or a module as a value", "name it where it is used")


def _display(f: Frame, items: list[ast.expr]) -> Expr:
    """The sequence of the items of a tuple, a list or a set."""

    def unpacked(node: ast.expr) -> ast.expr:
        return Known(lambda: Value(iteration.items(f, expression(f, node))))

    nodes = [unpacked(item.value) if isinstance(item, ast.Starred) else item for item in items]
    result = sequence([])
    for item, term in reversed(list(zip(items, f.operands(nodes), strict=True))):
        if isinstance(item, ast.Starred):
            result = call("seq_append", term.value, result)
        else:
            result = make("Cons", term.value, result)
    return result


def _dict(f: Frame, keys: list[ast.expr | None], values: list[ast.expr]) -> Term:
    if None in keys:
        raise Refusal("`**` in a dict display", "use `update`")
    parts = [
        t.value for t in f.operands([n for pair in zip(keys, values, strict=True) for n in pair])
    ]
    result = iteration.new_dict(f).value
    if parts:
        entries = sequence([op("Pair", k, v) for k, v in zip(parts[::2], parts[1::2], strict=True)])
        f.do(call("dict_update", call("py_dict_cells", result), entries))
    return Value(result)
