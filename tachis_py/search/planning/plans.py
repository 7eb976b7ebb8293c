"""A plan for a function: follow what is demanded, and nothing else."""

from __future__ import annotations

import ast
from collections.abc import Set
from dataclasses import dataclass
from functools import partial

from tachis_py.frontend.coarse.arguments import parameters
from tachis_py.frontend.coarse.linker import Request
from tachis_py.frontend.coarse.loops import makes_rows
from tachis_py.frontend.coarse.names import CHANGING
from tachis_py.frontend.coarse.plan import Plan, Shape
from tachis_py.frontend.coarse.values import display_size, is_only_read
from tachis_py.frontend.project import Assigned, Definition
from tachis_py.frontend.source import all_nodes
from tachis_py.frontend.specs import Spec
from tachis_py.search.planning import effects, laziness, loop_limits, statements
from tachis_py.search.planning.flow import NUMBERS, Context, Detail, Flow
from tachis_py.search.planning.shapes import DEEPEST, Shapes, Stated
from tachis_py.search.planning.slots import Slot

_MOST_INPUTS = 30
_CELLS = 1000  # of a real draw
_FEW_CELLS = 40  # of one in a product of draws, whose mean is taken cell by cell
_LARGE = 1200  # syntax nodes
_LONGEST_TUPLE = 4  # whose items are followed when all else is


@dataclass(frozen=True)
class Planned:
    """Of the `callees`, the function itself included, those that are `looping` have a loop. In
    the `doubtful` it may have no bound, and in the `blamed` it surely depends on an unknown.
    The `limits` are those that its loops can be given. `distant` are the callees that are more than
    one call away, and more than two. `cells` are for a plan that follows arithmetic on real draws.
    """

    plan: Plan
    decorators: set[Definition]
    callees: set[Definition]
    looping: set[Definition]
    doubtful: set[Definition]
    blamed: set[Definition]
    limits: list[loop_limits.Limit]
    distant: list[set[Definition]]
    cells: dict[ast.AST, int]

    @property
    def is_large(self) -> bool:
        return sum(len(all_nodes(each.node)) for each in self.callees) > _LARGE


def plan(request: Request, spec: Spec, left_out: Set[Definition], detail: Detail) -> Planned:
    with request.names.project.assuming(vague=request.names.infers):
        flow, shapes, target = (
            Flow(request, left_out, detail, statements.function),
            Shapes(request, is_bare=detail == "bare"),
            request.definition,
        )
        flow.function(None, target)
        here = flow.contexts[target]
        stated = {name: shapes.of_parameter(target, name) for name in parameters(target.node.args)}
        if target.owner and request.members.decorated(target).kind in ("method", "property"):
            for name in list(stated)[:1]:
                stated[name] = Stated(target.owner, is_guess=False)
                here.variables[name].demand("fields")
        for name, each in stated.items():
            flow.rule(partial(shapes.mark, here.variables[name], each))
            if flow.thorough and not each.is_guess and isinstance(each.type, str):
                here.variables[name].demand("truth")
        _demand_claimed(flow, here, spec)
        flow.solve()
        for container, key in flow.keys:
            if not (key.wants(*NUMBERS) or key.root.hints & {"index", "drawn"}):
                container.hint("keyed")
        for depth in range(DEEPEST + 1):  # Taken to be deeper, an object has fewer fields followed.
            found = {n: shapes.shape(here.variables[n], each, depth) for n, each in stated.items()}
            inputs = {name: shape for name, shape in found.items() if shape}
            if sum(len(shape.parts()) for shape in inputs.values()) <= _MOST_INPUTS:
                break
        if target.node.name == "__init__" and target.owner:
            inputs |= {name: Shape("object", cls=target.owner) for name in list(stated)[:1]}
        return _planned(flow, inputs, _globals(flow, shapes) if request.names.infers else {})


def _demand_claimed(flow: Flow, here: Context, spec: Spec) -> None:
    """What a claim names must be an input."""
    walker = statements.Walker(flow, here)
    options = ["requires"] if flow.names.infers else ["cost", "requires", "ensures"]
    lambdas = [
        node for option in options if isinstance(node := spec.options.get(option), ast.Lambda)
    ]
    for node in lambdas:
        pending: list[ast.AST] = [node.body]
        while pending:
            match part := pending.pop():
                case ast.Call(ast.Name("len"), [inner]):
                    walker.value(
                        inner.values[0] if isinstance(inner, ast.BoolOp) else inner
                    ).demand("size")
                case ast.Call(ast.Name("map"), [_, ast.Call(ast.Attribute(inner), []) | inner]):
                    walker.value(inner).demand("size", "rows")
                case ast.Call(callee, [inner]) if ast.unparse(callee).endswith("cost_of"):
                    walker.value(inner).demand("call")
                case ast.Name("result") if "result" not in here.variables:
                    here.itself.part("()").demand("count")
                case ast.Name() | ast.Attribute() | ast.Subscript():
                    assert isinstance(part, ast.expr)
                    walker.value(part).demand("number")
                case ast.Call(_, arguments):
                    pending += arguments
                case _:
                    pending += ast.iter_child_nodes(part)


def _globals(flow: Flow, shapes: Shapes) -> dict[str, Shape]:
    found = {}
    for key, (variable, slot) in flow.globals.items():
        value = None if variable.value is CHANGING else variable.value
        is_display = display_size(variable.value) is not None
        is_known = is_display and is_only_read(flow.names.project, variable)
        slot.root.demands.discard("call")
        shape = shapes.shape(slot, shapes.of_value(variable.source, value))
        if shape and not _is_held(variable) and not (is_known and not slot.wants("rows")):
            found[key] = shape
    return found


def _is_held(variable: Assigned) -> bool:
    """Whether a display at the top level of its module gives a container a second name."""
    assigned = (node for node in variable.source.tree.body if isinstance(node, ast.Assign))
    parts = (part for node in assigned for part in ast.walk(node))
    items = (item for part in parts for item in getattr(part, "elts", getattr(part, "values", [])))
    is_container = isinstance(variable.value, ast.List | ast.Set | ast.Dict | ast.ListComp)
    return is_container and any(getattr(item, "id", None) == variable.name for item in items)


def _planned(flow: Flow, inputs: dict[str, Shape], outer: dict[str, Shape]) -> Planned:
    def is_followed(slot: Slot, definition: Definition | None = None) -> bool:
        return slot.wants() or flow.thorough or definition in flow.decorators

    def has_followed_item(node: ast.AST, slot: Slot) -> bool:
        parts = (part for name, part in slot.root.parts.items() if name[1:-1].isdigit())
        is_short = flow.thorough and len(getattr(node, "elts", ())) <= _LONGEST_TUPLE
        return is_short or any(part.wants() for part in parts)

    variables = {
        (definition, name)
        for definition, here in flow.contexts.items()
        for name, slot in here.variables.items()
        if is_followed(slot, definition)
    }
    expressions = {node for node, slot in flow.slots.items() if is_followed(slot)}
    for decorator in flow.decorators:
        expressions |= set(ast.walk(flow.names.body(decorator)))
    blame = dict[ast.AST, str]()
    looping, doubtful, blamed = (set[Definition]() for _ in range(3))
    for definition, node, slot, is_while in flow.loops:
        if origin := next((each.origin for each in slot.upstream() if each.origin), ""):
            blame[node] = origin
        if definition in flow.contexts:
            looping.add(definition)
            doubtful |= {definition} if origin or is_while else set()
            blamed |= {definition} if origin and not origin.startswith("an item") else set()
    blame |= _ways_out(flow)
    doubtful |= set(filter(flow.is_recursive, flow.contexts))
    fields = {name for name, slot in flow.fields if is_followed(slot)}
    followed = {name for name, slot in flow.fields if slot.wants(*NUMBERS, "size")}
    followed |= {key.rpartition(".")[2] for key in outer}
    chosen = Plan(
        inputs,
        outer,
        variables,
        fields,
        expressions,
        {node for node, slot in flow.tuples.items() if has_followed_item(node, slot)},
        {node for node, slot in flow.slots.items() if slot.wants("rows") and makes_rows(node)},
        {node for node in flow.rounded if node in expressions},
        {node for node, slot in flow.receivers.items() if _is_built_in(node, slot)},
        {name for name, slot in flow.callees if slot.root.hints & {"code", "generator"}},
        blame,
        laziness.disturbed(flow, followed) if flow.names.infers else set(),
        flow.left_out,
        {each for each in flow.skipped if effects.seems_harmless(flow.request, each, followed)},
    )
    callees, possible = set(flow.contexts), list(loop_limits.possible(flow))
    near = [{flow.request.definition}]
    for _ in range(2):
        near.append(near[-1].union(*(flow.calls.get(each, ()) for each in near[-1])))
    distant = [callees - each for each in near[1:]]
    looping |= doubtful
    kinds = callees, looping, doubtful, blamed
    return Planned(chosen, flow.decorators, *kinds, possible, distant, _cells(flow))


def _ways_out(flow: Flow) -> dict[ast.AST, str]:
    """For each `while True`, the first test that leaves it."""
    bodies = (all_nodes(flow.names.body(definition)) for definition in flow.contexts)
    found: dict[ast.AST, str] = {}
    for loop in (node for nodes in bodies for node in nodes if isinstance(node, ast.While)):
        tests = (
            each.test
            for each in all_nodes(loop)
            if isinstance(each, ast.If)
            if any(isinstance(s, ast.Break | ast.Return) for s in (*each.body, *each.orelse))
        )
        if isinstance(loop.test, ast.Constant) and (test := next(tests, None)):
            found[loop.test] = flow.described(test)
    return found


def _cells(flow: Flow) -> dict[ast.AST, int]:
    """For each real draw that the cost needs arithmetic on."""

    def reals(slot: Slot) -> list[Slot]:
        return [each for each in slot.upstream() if "real" in each.hints]

    worked = [(reals(a), reals(b)) for result, a, b in flow.operations if result.wants()]
    drawn = {slot for pair in worked for operand in pair for slot in operand}
    cells = _FEW_CELLS if any(reals(a) and reals(b) for a, b in flow.products) else _CELLS
    calls = (node for node in flow.slots if isinstance(node, ast.Call))
    return {node: cells for node in calls if flow.slots[node].root in drawn}


def _is_built_in(call: ast.AST, receiver: Slot) -> bool:
    """Whether a method call seems to be one on a container or a string."""
    name = getattr(getattr(call, "func", None), "attr", "")
    is_telling = name in ("append", "extend") or (
        name in dir(str) and name not in ("format", "encode")
    )
    return "built in" in receiver.root.hints or is_telling
