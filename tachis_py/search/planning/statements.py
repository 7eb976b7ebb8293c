"""The rules for each statement."""

from __future__ import annotations

import ast

from tachis_py.frontend.gaps import between
from tachis_py.frontend.project import Assigned, Definition, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import all_nodes, bound_name
from tachis_py.search.planning.expressions import Expressions
from tachis_py.search.planning.flow import Context, Flow
from tachis_py.search.planning.slots import RESULT, Slot

_JUMPS = ast.Break | ast.Continue | ast.Return | ast.Raise


def function(flow: Flow, here: Context) -> None:
    walker = Walker(flow, here)
    definition = here.definition
    if not here.is_model:
        decorated = flow.request.members.decorated(definition)
        first = [*definition.node.args.posonlyargs, *definition.node.args.args][:1]
        if decorated.kind == "classmethod" and first and definition.owner:
            here.aliases[first[0].arg] = definition.owner
        for node in decorated.others:
            callee = flow.names.project.try_resolve(definition.source, getattr(node, "func", node))
            if isinstance(callee, Definition):
                flow.decorators.add(callee)
                if code := flow.function(here, callee):
                    wrapper = code.part(RESULT) if isinstance(node, ast.Call) else code
                    wrapper.part("@0").hint("code")
    walker.block(flow.names.body(definition).body)
    for node in () if here.is_model else between(flow.names.body(definition)):
        for slot in flow.slots[node].upstream() if node in flow.slots else ():
            slot.hint("fraction")


class Walker(Expressions):
    def block(self, body: list[ast.stmt]) -> None:
        for node in body:
            self._statement(node)

    def _statement(self, node: ast.stmt) -> None:
        flow, here = self.flow, self.here
        here.line = getattr(node, "lineno", here.line)
        match node:
            case ast.Assign(targets, value):
                entity, slot = flow.resolve(here, value), self.value(value)
                for target in targets:
                    self.store(target, slot)
                    if isinstance(target, ast.Name) and entity and not isinstance(entity, Assigned):
                        here.aliases[target.id] = entity
            case ast.AnnAssign(target, _, ast.expr() as value):
                self.store(target, self.value(value))
            case ast.AugAssign(target, operator, value):
                result = self.arithmetic(self.value(target), operator, value, target)
                self.store(target, result)
                flow.slots[node] = result
            case ast.Return(ast.expr() as value):
                here.itself.part(RESULT).merge(self.value(value))
            case ast.FunctionDef(name, signature, body):
                self.closure(signature, body).merge(here.variables[name])
            case ast.Import(aliases) | ast.ImportFrom(_, aliases):
                for alias in aliases:
                    try:
                        entity = flow.names.project.imported(here.definition.source, node, alias)
                        here.aliases[bound_name(alias)] = entity
                    except Refusal:
                        continue
            case ast.If(test, body, orelse):
                self.branch(test, [*body, *orelse])
            case ast.Assert(test):
                self.branch(test, [ast.Raise()])
            case ast.While(test, body, orelse):
                inner = self.within(repeats=True, in_loop=True)
                inner.loop(test, inner.test(test), "truth")
                inner.block(body)
                self.block(orelse)
            case ast.For(target, iterable, body, orelse):
                self.for_loop(target, iterable).block(body)
                self.block(orelse)
            case ast.Try(body, handlers, orelse, last):
                self.block(
                    [*body, *(part for each in handlers for part in each.body), *orelse, *last]
                )
            case ast.Delete(targets):
                here.touched += (self.value(getattr(each, "value", each)) for each in targets)
            case _:
                for child in ast.iter_child_nodes(node):
                    if isinstance(child, ast.expr):
                        self.value(child)

    def closure(self, signature: ast.arguments, body: list[ast.stmt]) -> Slot:
        itself = Slot("code")
        self.flow.take_parameters(self.here, itself, signature)
        positional = [*signature.posonlyargs, *signature.args]
        for each, default in zip(reversed(positional), reversed(signature.defaults), strict=False):
            self.here.variables[each.arg].merge(self.value(default))
        names = (part.id for node in body for part in all_nodes(node) if isinstance(part, ast.Name))
        is_recursive = any(self.here.variables.get(name) for name in names) and not isinstance(
            body[0], ast.Return
        )
        self.within(
            itself=itself, repeats=is_recursive and self._calls_itself(body), touched=[]
        ).block(body)
        return itself

    def _calls_itself(self, body: list[ast.stmt]) -> bool:
        """Whether the nested function with this body names itself."""
        whole = self.flow.names.body(self.here.definition)
        names = {
            n.name for n in all_nodes(whole) if isinstance(n, ast.FunctionDef) and n.body is body
        }
        return any(getattr(part, "id", None) in names for node in body for part in all_nodes(node))

    def branch(self, test: ast.expr, body: list[ast.stmt]) -> None:
        """A test is needed where it decides whether a loop goes on, or costs little to follow."""
        flow, here, slot, touched = self.flow, self.here, self.test(test), list[Slot]()
        self.within(touched=touched).block(body)
        here.touched += touched
        nodes = [part for node in body for part in all_nodes(node)]
        jumps = any(isinstance(part, _JUMPS) for part in nodes)
        acts = any(isinstance(part, ast.Call | ast.For | ast.While) for part in nodes)
        leaves = [flow.slots[part] for part in self._leaves(test) if part in flow.slots]
        is_chance = any("drawn" in each.root.hints for each in slot.upstream())

        def rule() -> None:
            matters = jumps or any(each.wants() for each in touched)
            repeats = here.repeats or here.itself.part(RESULT).wants("truth")
            is_at_hand = not flow.frugal and all(
                each.wants() or "drawn" in each.root.hints for each in leaves
            )
            if (
                flow.thorough
                or (matters and repeats)
                or (acts and flow.is_recursive(here.definition))
                or (jumps and flow.is_recursive(here.definition))
                or (
                    is_at_hand
                    and (matters or "costs" in slot.root.hints)
                    and (is_chance or not here.in_loop)
                )
            ):
                slot.demand("truth")

        if any(isinstance(part, ast.For | ast.While | ast.comprehension) for part in nodes):
            slot.hint("costs")
        flow.rule(lambda: any("code" in each.root.hints for each in touched) and slot.hint("costs"))
        if not here.is_model:
            flow.rule(rule)

    def _leaves(self, test: ast.expr) -> list[ast.expr]:
        """The variables and fields that a test reads."""
        if self.flow.resolve(self.here, test) or self.flow.is_constant(self.here, test):
            return []
        if isinstance(test, ast.Name | ast.Attribute | ast.Subscript):
            return [test]
        parts = [part for part in ast.iter_child_nodes(test) if isinstance(part, ast.expr)]
        if isinstance(test, ast.Call):
            is_known = isinstance(self.flow.resolve(self.here, test.func), External)
            if not (is_known or ("drawn" in self.flow.slots[test].root.hints and test.args)):
                return [test]
            parts = test.args
        return [leaf for part in parts for leaf in self._leaves(part)]
