"""The rules for each expression."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from functools import partial
from typing import Self

from tachis_py.frontend.coarse import containers, members
from tachis_py.frontend.coarse.arguments import parameters
from tachis_py.frontend.coarse.loops import makes_rows
from tachis_py.frontend.coarse.names import CHANGING
from tachis_py.frontend.coarse.values import display_size
from tachis_py.frontend.project import Assigned, Class, Definition, External
from tachis_py.frontend.source import Source
from tachis_py.search.planning import calls
from tachis_py.search.planning.flow import NUMBERS, Context, Flow, Walk
from tachis_py.search.planning.slots import RESULT, Demand, Slot

_DISPLAYS = {
    ast.List: "list", ast.ListComp: "list", ast.Set: "set", ast.SetComp: "set", ast.Dict: "dict",
    ast.DictComp: "dict", ast.Tuple: "tuple", ast.GeneratorExp: "list", ast.JoinedStr: "str",
}  # fmt: skip


class Expressions(ABC):
    def __init__(self, flow: Flow, here: Context) -> None:
        self.flow, self.here = flow, here

    def within(self, **changes: object) -> Self:
        return type(self)(self.flow, self.here.within(**changes))

    @abstractmethod
    def closure(self, signature: ast.arguments, body: list[ast.stmt]) -> Slot: ...

    @abstractmethod
    def branch(self, test: ast.expr, body: list[ast.stmt]) -> None: ...

    def loop(self, node: ast.expr, slot: Slot, demand: Demand) -> None:
        self.flow.loops.append((self.here.definition, node, slot, demand == "truth"))
        if self.here.counts_loops:
            slot.demand(demand)

    def for_loop(self, target: ast.expr, iterable: ast.expr) -> Self:
        size, item = self._source(iterable)
        if not self.flow.bare or self._is_plain(iterable):
            self.loop(iterable, size, "size")
        else:
            self.flow.loops.append((self.here.definition, iterable, size, False))
        if not self.here.is_model:
            lines = range(min(self.here.line, iterable.lineno), iterable.lineno + 1)
            self.flow.walks.append(Walk(self.here.definition, iterable, size, lines))
        self.store(target, item)
        is_endless = "endless" in size.root.hints
        return self.within(repeats=self.here.repeats or is_endless, in_loop=True)

    def _is_plain(self, iterable: ast.expr) -> bool:
        given = parameters(self.here.definition.node.args)
        names = (part for part in ast.walk(iterable) if isinstance(part, ast.Name))
        is_given = all(each.id in given or each.id not in self.here.variables for each in names)
        return is_given or self.here.is_model or ast.unparse(iterable).startswith("range(")

    def _source(self, node: ast.expr) -> tuple[Slot, Slot]:
        """What a loop goes through, and its items."""
        flow, size = self.flow, Slot()
        call = node if isinstance(node, ast.Call) else ast.Call(ast.Constant(None), [], [])
        entity = flow.resolve(self.here, call.func)
        name = entity.name.removeprefix("builtins.") if isinstance(entity, External) else ""
        if any(isinstance(each, ast.Starred) for each in call.args):
            name = ""
        if name in ("range", "itertools.count"):
            flow.when(size, ["size"], "count", *map(self.value, call.args))
            return (size if name == "range" else Slot("endless")), Slot("index")
        if name in ("enumerate", "zip") and call.args:
            pair, lists = Slot("tuple display"), call.args if name == "zip" else call.args[:1]
            sizes, items = zip(*map(self._source, lists), strict=True)
            for place, item in enumerate(items if name == "zip" else [Slot("index"), *items]):
                pair.part(f"[{place}]").merge(item)
            others = [*call.args[len(lists) :], *(keyword.value for keyword in call.keywords)]
            flow.when(pair.part("[0]"), NUMBERS, "count", *map(self.value, others))
            flow.when(size, ["size"], "size", *sizes)
            size.hints |= (
                {"endless"} if all("endless" in each.root.hints for each in sizes) else set()
            )
            return size, pair
        if name == "reversed" and call.args:
            return self.value(call.args[0]), Slot()
        if (
            isinstance(call.func, ast.Attribute)
            and call.func.attr in containers.VIEWS
            and not entity
        ):
            (owner := self.value(call.func.value)).hint("dict")
            item, pair = flow.item(self.here, owner, None, call.func.value), Slot("tuple display")
            pair.part("[1]").merge(item)
            flow.when(size, ["size"], "size", owner)
            calls.method(self, owner, call.func.attr, [], {}, size)
            return size, {"items": pair, "values": item}.get(call.func.attr, Slot())
        whole = self.value(node)
        calls.method(self, whole, "__iter__", [], {}, size)
        flow.when(size, ["size"], "size", whole)
        return size, flow.item(self.here, whole, None, node)

    def test(self, node: ast.expr) -> Slot:
        """The truth of an expression, which is not merged with its value."""
        slot = Slot()
        match node:
            case ast.BoolOp(_, parts):
                self.flow.when(slot, (), "truth", *map(self.test, parts))
            case ast.UnaryOp(ast.Not(), operand):
                self.flow.when(slot, (), "truth", self.test(operand))
            case _:
                self.flow.when(slot, (), "truth", value := self.value(node))
                self.flow.rule(
                    lambda: (
                        slot.wants()
                        and value.root.hints & {"built in", "shrinks"}
                        and value.demand("size")
                    )
                )
                for name in ("__bool__", "__len__"):
                    calls.method(self, value, name, [], {}, slot)
                return slot
        self.flow.slots[node] = slot
        return slot

    def store(self, target: ast.expr, slot: Slot) -> None:
        match target:
            case ast.Tuple(parts) | ast.List(parts):
                for place, part in enumerate(parts):
                    item = self.flow.item(self.here, slot, ast.Constant(place), target)
                    self.store(
                        getattr(part, "value", part) if isinstance(part, ast.Starred) else part,
                        item,
                    )
            case ast.Subscript(base, index):
                self.here.touched.append(container := self._subscripted(base, index))
                calls.method(self, container, "__setitem__", [Slot(), slot], {}, Slot())
                if isinstance(index, ast.Slice):
                    self.flow.when(container, ["size"], "size", slot)
            case _:
                self.here.touched.append(self.value(target).merge(slot))

    def _subscripted(self, base: ast.expr, index: ast.expr) -> Slot:
        container = self.value(base)
        if isinstance(index, ast.Slice):
            return container.hint("shrinks")
        key = self.value(index)
        if isinstance(index, ast.Constant) and isinstance(index.value, str):
            container.hint("dict")
        elif isinstance(index, ast.Name | ast.Attribute) and not self.here.is_model:
            self.flow.keys.append((container, key))

        def rule() -> None:  # So that an index that is plainly in range raises nothing.
            if container.wants("size") and not key.root.hints.isdisjoint(("index", "drawn index")):
                key.demand("count")

        if not self.flow.frugal:
            self.flow.rule(rule)
        return container

    def value(self, node: ast.expr) -> Slot:
        is_constant = not isinstance(node, ast.Tuple) and self.flow.is_constant(self.here, node)
        slot = Slot() if is_constant else self._value(node)
        if isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
            slot.hint("built in").hint("" if self.here.is_model else type(node.value).__name__)
        self.flow.slots[node] = slot
        return slot

    def _value(self, node: ast.expr) -> Slot:
        flow, here, slot = self.flow, self.here, Slot()
        if type(node) in _DISPLAYS and not here.is_model:
            slot.hints |= {"built in", _DISPLAYS[type(node)]}
        match node:
            case ast.Name() | ast.Attribute() if entity := flow.resolve(here, node):
                return self._global(entity)
            case ast.Name(name):
                if name not in here.variables:
                    return flow.global_slot(Assigned(here.definition.source, name, CHANGING))
                return here.variables[name]
            case ast.Attribute(base, name):
                return self._attribute(node, base, name)
            case ast.NamedExpr(target, value):
                self.store(target, slot := self.value(value))
            case ast.BinOp(left, operator, right):
                return self.arithmetic(self.value(left), operator, right, left)
            case ast.UnaryOp(ast.Not()):
                return self.test(node)
            case ast.UnaryOp(_, operand):
                flow.when(slot, NUMBERS, "number", self.value(operand))
            case ast.Compare():
                self._comparison(slot, node)
            case ast.BoolOp(_, parts):
                for part in parts:
                    slot.merge(self.value(part))
            case ast.IfExp(test, then, otherwise):
                decided = self.test(test)
                flow.rule(lambda: slot.wants(*NUMBERS) and here.repeats and decided.demand("truth"))
                flow.rule(
                    lambda: (
                        (flow.thorough or flow.is_recursive(here.definition))
                        and decided.demand("truth")
                    )
                )
                slot.merge(self.value(then)).merge(self.value(otherwise))
            case ast.Tuple(items) if display_size(node) is not None:
                slot.hint("tuple display")
                flow.tuples[node] = slot
                for place, item in enumerate(items):
                    slot.part(f"[{place}]").merge(self.value(item))
            case ast.List(items) | ast.Set(items) | ast.Tuple(items):
                for item in items:
                    is_spread = isinstance(item, ast.Starred)
                    flow.when(slot, ["size"], "size", *[self.value(item)][:is_spread])
            case ast.Starred(inner) | ast.Await(inner):
                return self.value(inner)
            case ast.Subscript(base, ast.Slice(start, stop, step) as index):
                flow.when(slot, ["size"], "size", self._subscripted(base, index))
                if start is None and step is None and ast.unparse(base).endswith(".shape"):
                    slot.merge(flow.slots[base])
                ends = [self.value(end) for end in (start, stop, step) if end]
                flow.rule(lambda: self._need_ends(ends) if slot.wants("size") else None)
            case ast.Subscript(base, index):
                slot = flow.item(here, container := self._subscripted(base, index), index, base)
                calls.method(self, container, "__getitem__", [flow.slots[index]], {}, slot)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                self._comprehension(node)
                if isinstance(node, ast.ListComp) and makes_rows(node):
                    flow.when(slot, ["rows"], "size", flow.slots[node.elt])
            case ast.Lambda(signature, body):
                return self.closure(signature, [ast.Return(body)])
            case ast.Call():
                return calls.call(self, node)
            case _:
                for child in ast.iter_child_nodes(node):
                    if isinstance(child, ast.expr):
                        self.value(child)
        return slot

    def _need_ends(self, ends: list[Slot]) -> None:
        """A slice is no longer than the whole, which is mostly enough to know."""
        if self.flow.thorough or self.here.repeats or self.flow.is_recursive(self.here.definition):
            for end in ends:
                end.demand("count")

    def _global(self, entity: object) -> Slot:
        match entity:
            case Definition():
                return self.flow.function(self.here, entity) or Slot()
            case Assigned():
                return self.flow.global_slot(entity)
            case External("random"):
                return Slot("generator")
            case Class():
                return Slot("code")
        return Slot()

    def _attribute(self, node: ast.expr, base: ast.expr, name: str) -> Slot:
        flow, here = self.flow, self.here
        if isinstance(flow.resolve(here, base), Class | Source):
            return Slot(origin=flow.described(node))
        slot = flow.field(receiver := self.value(base), name)

        def visit(cls: Class) -> None:
            found = flow.request.members.find(cls, name)
            if isinstance(found, members.Value):
                receiver.demand("fields") if slot.wants() else None
            for each in (found, flow.request.members.setter(cls, name)):
                if isinstance(each, Definition) and (code := flow.function(here, each)):
                    receiver.demand("fields")
                    here.touched.append(code)
                    is_read = flow.request.members.decorated(each).kind == "property"
                    result = flow.call(
                        code, [receiver, slot] if each is not found else [receiver], {}
                    )
                    if is_read:
                        slot.merge(result)
                    elif each is found:
                        slot.hint("code")
                        slot.part(RESULT).merge(result)
                        for place in range(3):
                            slot.part(f"@{place}").merge(code.part(f"@{place + 1}"))

        flow.on_classes(receiver, visit)
        return slot

    def arithmetic(self, a: Slot, operator: ast.operator, right: ast.expr, left: ast.expr) -> Slot:
        flow, slot, b = self.flow, Slot(), self.value(right)
        if isinstance(operator, ast.Div):
            slot.origin = (
                "" if self.here.is_model else f"a float from dividing {flow.described(left)}"
            )
            flow.when(slot, ["chance"], "chance", a)
            flow.when(slot, ["chance"], "number", b)
            flow.rule(lambda: flow.thorough and slot.demand("truth"))
            return slot
        flow.operations.append((slot, a, b))
        if isinstance(operator, ast.Mult | ast.Pow):
            flow.products.append((a, b if isinstance(operator, ast.Mult) else a))
        flow.when(slot, ["count"], "count", a, b)
        flow.when(slot, ["chance"], "chance", a, b)
        flow.when(slot, ["number", "truth"], "number", a, b)
        if any(isinstance(getattr(each, "value", None), float) for each in (left, right)):
            whole = ast.copy_location(ast.BinOp(left, operator, right), left)
            slot.origin = f"the float {flow.described(whole)}"
        if isinstance(operator, ast.Mult):
            is_right = "built in" in b.root.hints or isinstance(right, ast.List | ast.Tuple)
            flow.when(slot, ["size"], "size", b if is_right else a)
            flow.when(slot, ["size"], "count", a if is_right else b)
            slot.hints |= (a.root.hints | b.root.hints) & {"built in"}
        elif isinstance(operator, ast.Add | ast.Sub):
            flow.when(slot, ["size"], "size", a, b)
        if isinstance(operator, ast.Add | ast.Sub | ast.Mult):  # Or they would be lost.
            flow.rule(lambda: (a.wants("size") or b.wants("size")) and slot.demand("size"))
        return slot

    def _comparison(self, slot: Slot, node: ast.Compare) -> None:
        flow, operands = self.flow, [node.left, *node.comparators]
        slots = [self.value(each) for each in operands]
        if isinstance(node.ops[0], ast.In | ast.NotIn):
            slot.origin = flow.described(node)
            calls.method(self, slots[1], "__contains__", slots[:1], {}, slot)
            return
        if isinstance(node.ops[0], ast.Is | ast.IsNot) or ast.unparse(operands[1]) == "None":
            if not self.here.is_model:
                slots[0].hint("None")
            slot.root.sources += slots
            return

        def rule() -> None:
            if any(each.wants("size") for each in slots):
                slot.demand("truth")
            elif slot.wants():
                is_real = any("real" in each.root.hints for each in slots)
                is_text = any("built in" in each.root.hints for each in slots)
                for each in slots:
                    each.demand("chance" if is_real else "word" if is_text else "number")

        slot.root.sources += slots
        flow.rule(rule)

    def _comprehension(
        self, node: ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
    ) -> None:
        inner = self
        for clause in node.generators:
            inner = inner.for_loop(clause.target, clause.iter)
            for test in clause.ifs:
                inner.branch(test, [ast.Continue()])
        parts = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        for slot in map(inner.value, parts):
            self.flow.rule(partial(_needed_if_endless, inner.here, self.here, slot))


def _needed_if_endless(inner: Context, outer: Context, slot: Slot) -> None:
    if inner.repeats and not outer.repeats:
        slot.demand("truth")
