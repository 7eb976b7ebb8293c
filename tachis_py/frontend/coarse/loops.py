"""`for` loops, comprehensions, and the limits of loops.

Whatever is lazy runs to its end where it is made, and gives a container. That is exact if it is
`consumed` at once. The commonest iterators are followed round by round when a `for` names them.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from tachis_py.frontend.coarse import containers, functions, lowering, objects, values
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, is_closed, is_unknown, text, unknown
from tachis_py.frontend.coarse.outside import outside
from tachis_py.frontend.project import External
from tachis_py.frontend.translate import control, scopes
from tachis_py.frontend.translate.frame import function_exits
from tachis_py.frontend.translate.terms import Bool, Cursor, Int, Known, Range, Term, Value, none
from tachis_py.randml.build import lam, lit, op, ref
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr, Var

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp

_LIMITED = "in no run does a loop get more items than its limit: {}"
_ROUNDS = "in no run does a loop start more rounds than its limit: {}"
_COUNTED = "in every run, a count is a whole number from 0 to its limit: {}"
_KINDS = {ast.ListComp: "List", ast.SetComp: "Set", ast.DictComp: "Dict", ast.GeneratorExp: "List"}


def for_loop(f: Scope, node: ast.For) -> None:
    iterable = node.iter.translate() if isinstance(node.iter, Known) else source(f, node.iter)
    if not isinstance(node.iter, Known):
        note(f, node.iter)

    def enter() -> Term:
        f.may_raise()  # In fetching the item, or in finding that there is none.
        return none()

    is_exact = isinstance(iterable, Range)
    check = [] if is_exact or not f.is_guarded else [ast.Expr(Known(enter))]
    hints = node.body[:1] if scopes.is_hint(node.body[0]) else []
    body = [*hints, *check, *node.body[len(hints) :]]
    loop = ast.For(node.target, node.iter, body, [*check, *node.orelse])
    if check:
        f.may_raise()
    control.joined(f, lambda: control.for_loop(f, loop, iterable, _cursor))


def note(f: Scope, node: ast.expr) -> None:
    """Keeps what to say if the loop at hand has no bound."""
    place = "" if f.source is f.linker.project.main else f"in {f.source.path.name}, "
    blamed = f.linker.plan.blame.get(node) or f"`{text(node)}`"
    if f.is_model:
        place, blamed = "", f"what `{f.definition.name}` goes through"
    f.linker.loops.append((f.line, f"{place}this loop depends on {blamed}"))


def _cursor(iterable: Term) -> Expr:
    if isinstance(iterable, Range):
        parts = (Int(each).value for each in (iterable.start, iterable.stop, iterable.step))
        return call("co_range_cursor", *parts)
    assert isinstance(iterable, Cursor)
    return iterable.cursor


def range_parts(f: Scope, given: list[Term]) -> list[Term]:
    """The start, the stop and the step."""
    parts = [Int(lit(0)), *given] if len(given) == 1 else given
    if parts[2:] and not is_unknown(parts[2]):
        f.raise_if(call("co_divides_by_zero", parts[0].value, parts[2].value), "ValueError")
    if not all(isinstance(part, Int) for part in parts):
        f.may_raise()
    return [*parts, Int(lit(1))][:3]


def source(f: Scope, node: ast.expr) -> Term:
    """Evaluates what a loop goes through, to a `Range` or a `Cursor`."""
    return _evaluated(f, node)()


def _evaluated(f: Scope, node: ast.expr) -> Callable[[], Term]:
    """What it gives does the work of `iter`, which `zip` calls once it has all its arguments."""
    if f.linker.plan.limits.get(node) in f.linker.limits:
        term = f.fixed(f.expression(node))
        return lambda: _over(f, limited(f, node, term))
    match node:
        case ast.Call(callee, given, _) if not (
            f.linker.request.counts(callee) or any(isinstance(each, ast.Starred) for each in given)
        ):
            entity = f.resolve(callee)
            name = entity.name.removeprefix("builtins.") if isinstance(entity, External) else ""
            if made := _iterator(f, name, node):
                return lambda: made
            is_bare = not (entity or given or node.keywords)
            if is_bare and isinstance(callee, ast.Attribute) and callee.attr in containers.VIEWS:
                return _view(f, node, f.fixed(f.expression(callee.value)), callee.attr)
    return partial(_over, f, f.fixed(f.expression(node)))


def _iterator(f: Scope, name: str, node: ast.Call) -> Term | None:
    """The result of a library function, if it is one that is followed round by round."""
    match name, node.args, node.keywords:
        case "range", [_] | [_, _] | [_, _, _], []:
            parts = range_parts(f, [f.fixed(f.expression(each)) for each in node.args])
            if node.args[2:] and not is_unknown(parts[2]) and not values.folded(f, node.args[2]):
                return Cursor(f.run("co_stride_cursor", *parts).value)
            if all(isinstance(part, Int) for part in parts):
                return Range(*(part.integer for part in parts))
            return Cursor(f.run("co_range_cursor", *parts).value)
        case ("enumerate", [inner] | [inner, _], []) | (
            "enumerate",
            [inner],
            [ast.keyword("start")],
        ):
            begin = _evaluated(f, inner)
            start = _start(f, [*node.args[1:], *(keyword.value for keyword in node.keywords)])
            return Cursor(f.run("co_enumerate_cursor", f.fix(_cursor(begin())), start).value)
        case "zip", [_, *_], [] | [ast.keyword("strict", ast.Constant())]:
            cursors = [f.fix(_cursor(begin())) for begin in [_evaluated(f, x) for x in node.args]]
            return Cursor(f.run("py_zip_cursor", sequence(cursors)).value)
        case "reversed", [inner], []:
            items = containers.contents(f, f.fixed(f.expression(inner)))
            f.may_raise()
            return Cursor(f.run("co_reversed_cursor", items).value)
        case "itertools.count", [] | [_], []:
            return Cursor(f.run("co_count_cursor", _start(f, node.args)).value)
    return None


def _start(f: Scope, given: list[ast.expr]) -> Term:
    """The number to count from, which is looked at even if there is nothing to count."""
    term = f.fixed(f.expression(given[0])) if given else Int(lit(0))
    if not isinstance(term, Int):
        f.read(term)
    return term


def limited(f: Scope, node: ast.expr, term: Term) -> Term:
    """A count, or what is only gone through, as something within its limit if it has one."""
    if (name := f.linker.plan.limits.get(node)) not in f.linker.limits:
        return term
    subject, most = _subject(f, name, node), Var(f.linker.limits[name])
    if node in f.linker.plan.counts:
        f.linker.project.assume(_COUNTED, subject)
        f.read(f.escape(term))
        return Int(f.fix(call("co_up_to", most)))
    f.linker.project.assume(_LIMITED, subject)
    f.read(f.escape(containers.items_of(f, term)))
    return values.container(f, "Few", most)


def limited_while(f: Scope, node: ast.While) -> ast.While:
    """If its test has a limit, a loop that also ends after so many rounds."""
    if (name := f.linker.plan.limits.get(node.test)) not in f.linker.limits:
        return node
    f.linker.project.assume(_ROUNDS, _subject(f, name, node.test))
    left = f.fix(ref(Var(f.linker.limits[name])))

    def take() -> Term:
        f.do(op("Store", left, op("MinusOp", op("Load", left), lit(1))))
        return Bool(f.fix(op("LeOp", lit(0), op("Load", left))))

    test = ast.copy_location(ast.BoolOp(ast.And(), [node.test, Known(take)]), node.test)
    return ast.copy_location(ast.While(test, node.body, node.orelse), node)


def _subject(f: Scope, name: str, node: ast.expr) -> str:
    place = "" if f.source is f.linker.project.main else f" of {f.source.path.name}"
    return f"`{name}` at line {node.lineno}{place}"


def _over(f: Scope, term: Term) -> Cursor:
    if is_unknown(term):
        return Cursor(call("co_unknown_cursor"))
    return Cursor(f.run("co_cursor", lit(False), containers.items_of(f, f.fixed(term))).value)


def _view(f: Scope, node: ast.Call, receiver: Term, view: str) -> Callable[[], Term]:
    def of_dict() -> Term:
        cursor = f.run("co_cursor", lit(view != "keys"), receiver)
        pair = make("PyTuple", sequence([unknown().value, Var("%")]))
        return f.run("map_cursor", lam(["%"], pair), cursor) if view == "items" else cursor

    def unknown_method() -> Term:
        objects.is_lost(f, view, text(node.func))
        return outside(f, None, Arguments([receiver]))

    called = partial(objects.call_method, f, receiver, view, Arguments([]), unknown_method)
    if is_closed(receiver):
        return partial(_over, f, called())
    is_dict = f.fix(call("co_is_container", receiver.value))
    other = f.fixed(f.choose(is_dict, unknown, called))
    return lambda: Cursor(
        f.fix(f.choose(is_dict, of_dict, lambda: Value(_over(f, other).cursor)).value)
    )


def comprehension(f: Scope, node: Comprehension, stop: str | None = None) -> Term:
    """`stop` is `any`, `all` or `next`, if that is what consumes it."""
    is_lazy = isinstance(node, ast.GeneratorExp)
    if is_lazy and node not in f.linker.consumed and not f.is_model:
        functions.hasten(f, node, text(node), "use a list comprehension")
        functions.assume_end(f, text(node))
    first = source(f, node.generators[0].iter)
    note(f, node.generators[0].iter)
    result = values.container(f, _KINDS[type(node)], lit(0)) if f.needs(node) else unknown()
    parts = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]

    is_table = node in f.linker.plan.tables and makes_rows(node) and not is_unknown(result)
    widest = f.fix(ref(op("InjR", lit(0)))) if is_table else None

    def add() -> Term:
        made = [f.fixed(f.expression(part)) for part in parts]
        if widest:
            f.effect("co_note_row", widest, *made)
        f.escape(*made)
        if not is_unknown(result):
            f.effect("co_append", result)
        return f.read()

    body: list[ast.stmt] = [ast.Expr(Known(add, *parts))]
    if stop:
        test = parts[0] if stop == "any" else ast.UnaryOp(ast.Not(), parts[0])
        body = [*body, ast.Return()] if stop == "next" else [ast.If(test, [ast.Return()], [])]
    for clause in reversed(node.generators):
        for test in reversed(clause.ifs):
            body = [ast.If(test, body, [])]
        iterable = Known(first) if clause is node.generators[0] else clause.iter
        body = [ast.For(clause.target, iterable, body, [])]
    body = [lowering.deferring(body)] if is_lazy and not stop else body
    names = [name for clause in node.generators for name in scopes.target_names(clause.target)]
    own = scopes.variables(names, [], body)
    for variable in own.values():
        variable.name += f.fresh()  # Terms that mention an outer one are still to be used.
    outer = f.locals, f.own, f.line
    with f.apart(function_exits) as code:
        values.declare(f, own, [])
        end = f.block(body)
    f.locals, f.own, f.line = outer
    if code.raises:
        f.attempt(code.close(end))
    else:
        f.do(code.close(end))
    if stop or is_unknown(result):
        return unknown()
    if widest:
        return f.run("co_table", result, widest)
    return f.run("co_view", result) if is_lazy else result


def makes_rows(node: ast.AST) -> bool:
    """Whether it is a list comprehension, of which each item is a new list if its size is known."""
    match node:
        case ast.ListComp(ast.List() | ast.ListComp() | ast.BinOp(ast.List(), ast.Mult())):
            return True
    return False
