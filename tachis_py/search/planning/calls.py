"""The rules for calls."""

from __future__ import annotations

import ast
import re
from typing import Protocol

from tachis_py.frontend.coarse import calls, containers, draws, lowering, names, operators
from tachis_py.frontend.coarse.frame import text
from tachis_py.frontend.project import Class, Definition, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.search.planning.flow import NUMBERS, Context, Flow, Walk
from tachis_py.search.planning.slots import Demand, Slot

_SURELY_DRAWS = {"choices", "gauss", "getrandbits", "randint", "random", "randrange", "uniform"}
_GENERATOR_NAME = re.compile(r"rng|rand|rnd|prng|seed|\bgen\b|\br\b", re.IGNORECASE)
_OF_DICTS, _OF_SETS = {*containers.VIEWS, "get", "setdefault", "popitem"}, {"add", "discard"}
_EXACTLY = ast.Add | ast.Sub | ast.Mult | ast.Div
_OF_STRINGS = set(dir(str)) - set(dir(list))
_SIZED_LIKE_RECEIVER = {
    *containers.VIEWS, "copy", "difference", "intersection", "lstrip", "rsplit", "rstrip", "split",
    "splitlines", "strip", "most_common", "capitalize", "casefold", "lower", "title", "upper",
}  # fmt: skip


class Walking(Protocol):
    flow: Flow
    here: Context

    def value(self, node: ast.expr) -> Slot: ...


def call(walker: Walking, node: ast.Call) -> Slot:
    flow, here = walker.flow, walker.here
    given = [walker.value(each) for each in node.args]
    stars = [i for i, each in enumerate(node.args) if isinstance(each, ast.Starred)]
    if stars:
        given[stars[0] :] = [given[stars[0]].part(f"[{place}]") for place in range(3)]
    named = {each.arg or "": walker.value(each.value) for each in node.keywords}
    unknown = Slot(origin="" if here.is_model else flow.described(node))
    if flow.request.counts(node.func):
        here.touched.append(Slot("code"))
    match flow.resolve(here, node.func), node.func:
        case External(name), _:
            unknown.hint("" if flow.names.model(name) else "outside")
            return _library(walker, name, node, given, named) or unknown
        case Definition() as definition, _:
            return _known(walker, definition, given, named) or unknown
        case Class() as cls, _:
            return _instance(walker, cls, given, named)
        case None, ast.Attribute(base, name):
            return _method_call(walker, node, base, name, given, named) or unknown
    (callee := walker.value(node.func)).demand("call")
    flow.callees.append((text(node.func), callee))
    here.touched.append(Slot("code"))
    method(walker, callee, "__call__", given, named, result := flow.call(callee, given, named))
    flow.rule(lambda: "code" in callee.root.hints or result.blame(unknown.origin))
    return result


def _known(
    walker: Walking, definition: Definition, given: list[Slot], named: dict[str, Slot]
) -> Slot | None:
    if not (code := walker.flow.function(walker.here, definition)):
        return None
    walker.here.touched += [code, *given]
    return walker.flow.call(code, given, named)


def _instance(walker: Walking, cls: Class, given: list[Slot], named: dict[str, Slot]) -> Slot:
    flow, instance = walker.flow, Slot()
    instance.classes.append(cls)
    try:
        fields = flow.request.members.generated_fields(cls)
    except Refusal:
        return instance
    for place, (_, node) in enumerate(fields or ()):
        name = ast.unparse(node.target)
        for each in [*given[place : place + 1], *filter(None, [named.get(name)])]:
            flow.field(instance, name).merge(each)
    for name, arguments in (("__init__", given), ("__post_init__", [])):
        if isinstance(found := flow.request.members.find(cls, name), Definition):
            _known(walker, found, [instance, *arguments], named)
    return instance


def method(
    walker: Walking,
    receiver: Slot,
    name: str,
    given: list[Slot],
    named: dict[str, Slot],
    result: Slot,
    after: Class | None = None,
    callee: Slot | None = None,
) -> None:
    """Calls it on each class that the receiver may have. `callee` is told if there is one."""
    flow = walker.flow

    def visit(cls: Class) -> None:
        table = flow.request.members
        if after and after not in table.ancestors(cls):
            return
        is_plain_init = name == "__init__" and not table.has_library_base(cls)
        if callee and (is_plain_init or isinstance(table.find(cls, name, after), Definition)):
            callee.hint("code")
        if isinstance(found := table.find(cls, name, after), Definition):
            kind = table.decorated(found).kind
            first = (
                [] if kind == "staticmethod" else [Slot() if kind == "classmethod" else receiver]
            )
            receiver.demand("fields")
            if returned := _known(walker, found, [*first, *given], named):
                result.merge(returned).hint("own")

    if name in flow.names.project.attribute_names:
        flow.on_classes(receiver, visit)


def _method_call(
    walker: Walking,
    node: ast.Call,
    base: ast.expr,
    name: str,
    given: list[Slot],
    named: dict[str, Slot],
) -> Slot | None:
    flow, here, result = walker.flow, walker.here, Slot()
    table, owner = flow.request.members, here.definition.owner
    if isinstance(cls := flow.resolve(here, base), Class):
        try:
            found = table.find(cls, name)
        except Refusal:
            return None
        if not isinstance(found, Definition):
            return None
        return _known(
            walker, found, [Slot()] * (table.decorated(found).kind == "classmethod") + given, named
        )
    flow.callees.append((written := text(node.func), found_own := Slot()))
    if isinstance(base, ast.Call) and ast.unparse(base.func) == "super":
        method(walker, here.itself.part("@0"), name, given, named, result, owner, found_own)
        return result
    flow.receivers[node] = receiver = walker.value(base)
    here.touched.append(receiver)
    method(walker, receiver, name, given, named, result, callee=found_own)

    def visit(cls: Class) -> None:
        if not (table.find(cls, name) or table.has_library_base(cls)):
            (field := flow.field(receiver, name)).demand("call")
            flow.callees.append((written, field))
            here.touched.append(Slot("code"))
            result.merge(flow.call(field, given, named))

    flow.on_classes(receiver, visit)
    last = getattr(base, "attr", getattr(base, "id", ""))
    if name in draws.METHODS and (
        name in _SURELY_DRAWS or _GENERATOR_NAME.search(last) or "generator" in receiver.root.hints
    ):
        flow.callees.append((written, receiver.demand("draws")))
        return result.merge(_library(walker, f"random.{name}", node, given, named) or Slot())
    if name in containers.METHODS:
        _container_method(walker, node, receiver, name, given, named, result)
    if written.startswith("%"):  # It stands for a part of a `with`.
        result.root.sources.append(receiver)
    elif name not in _SIZED_LIKE_RECEIVER and not here.is_model:
        described = flow.described(node)
        flow.rule(lambda: "own" in result.root.hints or result.blame(described))
        result.hint("" if name in containers.METHODS else "outside")
    return result


def _container_method(
    walker: Walking,
    node: ast.Call,
    receiver: Slot,
    name: str,
    given: list[Slot],
    named: dict[str, Slot],
    result: Slot,
) -> None:
    flow = walker.flow
    if not walker.here.is_model:
        for kind, methods in (("dict", _OF_DICTS), ("set", _OF_SETS), ("str", _OF_STRINGS)):
            if name in methods:
                receiver.hint(kind)
    if name in ("pop", "popitem", "popleft", "remove"):
        receiver.hint("shrinks")
    if name in _SIZED_LIKE_RECEIVER:
        flow.when(result, ["size"], "size", receiver)
    if name in ("extend", "extendleft", "update") and given:
        # The receiver is followed so that it is known to keep no hold of the argument.
        flow.rule(lambda: receiver.wants("size") and given[0].demand("size"))
        flow.rule(lambda: given[0].wants("size") and receiver.demand("word"))
    if name == "sort" and "key" in named:
        _library(walker, "builtins.sorted", node, [receiver], named)


def _library(
    walker: Walking, name: str, node: ast.Call, given: list[Slot], named: dict[str, Slot]
) -> Slot | None:
    flow, here, result = walker.flow, walker.here, Slot()
    counts_draws = flow.request.model in ("draws", "entropy") and not flow.request.count
    if name in containers.CONSTRUCTORS or name in (calls.SAME_SIZE, "collections.defaultdict"):
        for each in given[:1] if name != "collections.defaultdict" else ():
            flow.when(result, ["size"], "size", each)
            method(walker, each, "__iter__", [], {}, result)
        result.hints |= set() if here.is_model else {"built in"}
    elif name == "builtins.len" and given:
        flow.when(result, NUMBERS, "size", given[0])
        method(walker, given[0], "__len__", [], {}, result)
    elif name in ("builtins.max", "builtins.min") and given[1:] and not named:
        for demand in NUMBERS:
            flow.when(result, [demand], "number" if demand == "truth" else demand, *given)
    elif name == calls.SOME_ITEM:
        result = flow.item(here, given[0], None, node)
    elif name in operators.ROUNDERS and flow.names.infers and _is_rounding(node):
        if flow.bare:
            return None
        flow.rounded.add(node)
        flow.rule(lambda: _demand_operands(flow, node.args[0], "count") if result.wants() else None)
        result.sources += filter(None, map(flow.slots.get, _operands(node.args[0])))
    elif name == "builtins.range":
        flow.when(result, ["size"], "count", *given)
    elif name == "tachis_py.tick" or (name == calls.DREW and counts_draws):
        here.touched.append(Slot("code"))
        for each in given if name == calls.DREW or flow.request.model == "tick" else ():
            each.demand("count")
    elif name in draws.PRIMITIVES:
        result = _draw(walker, name.rpartition(".")[2], node, given)
        here.touched += [Slot("code")] * counts_draws
        if flow.request.model == "entropy":
            result.demand("number")
    elif name in (names.UNKNOWN.name, lowering.ESCAPE, calls.DREW):
        pass
    elif isinstance(model := flow.names.model(name), Definition):
        passed = [] if here.is_model else list(calls.callbacks(model, node).values())
        flow.callees += ((text(each), flow.slots[each]) for each in passed if each in flow.slots)
        has_callback = passed or "key" in named
        is_own = not flow.names.is_shipped(model.source)
        if passed and not is_own:
            lines = range(1, model.source.data.count(b"\n") + 1)
            walked = [pair for pair in zip(node.args, given, strict=False) if pair[0] not in passed]
            flow.walks += (Walk(here.definition, *pair, lines) for pair in walked[:1])
        if not (code := flow.function(here, model, bool(has_callback or is_own))):
            return None
        here.touched += [*given, *[code] * (is_own or counts_draws)]
        result = flow.call(code, given, named)
        if not here.is_model and name.startswith(("builtins.sum", "builtins.next", "random.gauss")):
            result.root.origin = flow.described(node)
    elif isinstance(model, External) and model != names.UNKNOWN and model.name != name:
        return _library(walker, model.name, node, given, named)
    else:
        return None
    return result


def _draw(walker: Walking, name: str, node: ast.Call, given: list[Slot]) -> Slot:
    if name in ("Random", "SystemRandom"):
        return Slot("generator")
    if name in ("random", "uniform"):
        return Slot("drawn", "real")
    result = Slot("drawn")
    if name == "choice":
        is_listed = node.args and isinstance(node.args[0], ast.List | ast.Tuple)
        result.origin = "" if is_listed else walker.flow.described(node)
        walker.flow.rule(lambda: result.wants("size") and [e.demand("size", "rows") for e in given])
        walker.flow.rule(
            lambda: (
                walker.flow.request.model == "entropy" and [each.demand("size") for each in given]
            )
        )
    else:
        walker.flow.when(result, NUMBERS, "count", *given)
        walker.flow.rule(lambda: _may_be_the_end(walker.flow, given) and result.demand("count"))
        if any("len(" in ast.unparse(each) for each in node.args):
            result.hint("drawn index")
    return result


def _may_be_the_end(flow: Flow, ends: list[Slot]) -> bool:
    """A draw from an empty range raises, and what narrows a range may have no other end."""
    return flow.names.infers and len(ends) > 1 and ends[0].wants(*NUMBERS)


def _is_inexact(node: ast.expr) -> bool:
    """Whether it is arithmetic that seems to be on floats, or it would need no rounding."""
    return isinstance(node, ast.BinOp) and isinstance(node.op, _EXACTLY)


def _operands(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp) and _is_inexact(node):
        return _operands(node.left) + _operands(node.right)
    return [node]


def _demand_operands(flow: Flow, node: ast.expr, demand: Demand) -> None:
    """A product is taken for a count times a share."""
    if isinstance(node, ast.BinOp) and _is_inexact(node):
        is_share = isinstance(node.op, ast.Mult) and not isinstance(node.left, ast.Constant)
        is_count = isinstance(node.right, ast.Call) and is_share
        _demand_operands(flow, node.left, "chance" if is_count else demand)
        _demand_operands(flow, node.right, "chance" if is_share and not is_count else demand)
    elif node in flow.slots:
        flow.slots[node].demand(demand)


def _is_rounding(node: ast.Call) -> bool:
    return len(node.args) == 1 and not node.keywords and _is_inexact(node.args[0])
