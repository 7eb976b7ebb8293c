"""How values flow through a function and its callees, and what its loops need of them.

Loops, ticks and calls make demands, and rules pass each demand on to what the value comes from.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Literal, NamedTuple, TypeAlias

from tachis_py.frontend.coarse import members
from tachis_py.frontend.coarse.arguments import parameters
from tachis_py.frontend.coarse.containers import constant_key
from tachis_py.frontend.coarse.frame import text
from tachis_py.frontend.coarse.linker import Request
from tachis_py.frontend.constants import Folder, NotConstantError
from tachis_py.frontend.project import Assigned, Class, Definition, Entity
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import all_nodes, binders
from tachis_py.search.planning.slots import ITEM, RESULT, Demand, Rule, Slot

_MOST_SYNTAX = 3000  # nodes, of the callees that are followed; inference leaves the others out
# A thorough plan follows every test, so that it sees every exception that it can. The usual one
# follows those that cost little, and a frugal one only those that may end a loop. A bare one also
# leaves to a limit each loop over more than a parameter or a `range`.
Detail: TypeAlias = Literal["thorough", "usual", "frugal", "bare"]
NUMBERS: tuple[Demand, ...] = ("count", "number", "chance", "truth")


@dataclass
class Context:
    """One function, with its nested ones. A model has one for each call.

    `repeats` says whether the code at hand is in a loop that only its tests can end, and
    `touched` collects what the branch at hand assigns or changes. `line` is that of the statement.
    """

    definition: Definition
    itself: Slot
    variables: dict[str, Slot] = field(default_factory=dict)
    aliases: dict[str, Entity] = field(default_factory=dict)
    is_model: bool = False
    counts_loops: bool = True
    repeats: bool = False
    in_loop: bool = False
    line: int = 0
    touched: list[Slot] = field(default_factory=list)

    def within(self, **changes: object) -> Context:
        return replace(self, **changes)  # type: ignore[arg-type]


class Walk(NamedTuple):
    """What a `for` loop or a model goes through, and the lines at which that may be a loop."""

    definition: Definition
    node: ast.expr
    slot: Slot
    lines: Sequence[int]


class Flow:
    """What all the parts of the analysis share."""

    def __init__(
        self,
        request: Request,
        left_out: Set[Definition],
        detail: Detail,
        walk: Callable[[Flow, Context], None],
    ) -> None:
        self.request, self.names = request, request.names
        self.thorough, self.bare = detail == "thorough", detail == "bare"
        self.frugal = self.bare or detail == "frugal"
        self.left_out = set(left_out)
        self.contexts: dict[Definition, Context] = {}
        self.calls: dict[Definition, set[Definition]] = {}
        self.globals: dict[str, tuple[Assigned, Slot]] = {}
        self.slots: dict[ast.AST, Slot] = {}
        self.fields: list[tuple[str, Slot]] = []
        self.tuples: dict[ast.AST, Slot] = {}
        self.receivers: dict[ast.AST, Slot] = {}
        self.callees: list[tuple[str, Slot]] = []
        self.rounded: set[ast.AST] = set()
        self.operations: list[tuple[Slot, Slot, Slot]] = []  # a result and its operands
        self.products: list[tuple[Slot, Slot]] = []
        self.skipped: set[Definition] = set()
        self.keys: list[tuple[Slot, Slot]] = []
        self.loops: list[tuple[Definition, ast.expr, Slot, bool]] = []
        self.walks: list[Walk] = []
        self.decorators: set[Definition] = set()
        self._room = _MOST_SYNTAX
        self._rules: list[Rule] = []
        self._walk, self._folder = walk, Folder(request.names.project, exact=True)

    def rule(self, rule: Rule) -> None:
        self._rules.append(rule)

    def when(self, slot: Slot, wanted: Iterable[Demand], demand: Demand, *sources: Slot) -> None:
        """If any of `wanted` is demanded of the slot, `demand` is of its sources."""
        slot.root.sources += sources
        wanted = tuple(wanted)
        self.rule(lambda: slot.wants(*wanted) and [each.demand(demand) for each in sources])

    def solve(self) -> None:
        before = None
        while before != (before := (Slot.changes, len(self._rules))):
            for rule in self._rules:  # It grows as methods are found.
                rule()

    def resolve(self, here: Context, node: ast.expr) -> Entity | None:
        try:
            match node:
                case ast.Name(name) if name in here.variables:
                    return here.aliases.get(name)
                case ast.Name(name):
                    return self.names.lookup(here.definition.source, name)
                case ast.Attribute(base, name) if entity := self.resolve(here, base):
                    return self.names.attribute(entity, name)
        except Refusal:
            pass
        return None

    def is_constant(self, here: Context, node: ast.expr) -> bool:
        try:
            self._folder.fold(node, partial(self.resolve, here))
        except (NotConstantError, Refusal):
            return False
        return True

    def function(
        self, caller: Context | None, definition: Definition, counts_loops: bool = True
    ) -> Slot | None:
        """The slot of a function, or None if it is outside code."""
        is_model = self.names.is_model(definition.source)
        is_new = not (is_model or definition in self.contexts or definition in self.left_out)
        if is_new and caller and self.names.infers and self.request.counts_steps:
            if (size := len(all_nodes(definition.node))) > self._room:
                self.left_out.add(definition)
            else:
                self._room -= size
        is_named = not {definition.name, definition.node.name}.isdisjoint(self.request.outside)
        if caller and (definition in self.left_out or is_named or members.is_abstract(definition)):
            self.skipped.add(definition)
            return None
        if caller:
            self.calls.setdefault(caller.definition, set()).add(definition)
        if definition in self.contexts:
            return self.contexts[definition].itself
        here = Context(definition, Slot("code"), is_model=is_model, counts_loops=counts_loops)
        if is_model and caller and caller.is_model and definition in self._models_within(caller):
            return None
        if not is_model:
            self.contexts[definition] = here
        node = self.names.body(definition)
        here.variables = {name: Slot() for name in _variables(node)}
        self.take_parameters(here, here.itself, node.args)
        self._walk(self, here)
        return here.itself

    def _models_within(self, caller: Context) -> set[Definition]:
        """The models from which the one at hand was reached, so that a recursive one ends."""
        return {each for each, callees in self.calls.items() if caller.definition in callees} | {
            caller.definition
        }

    def take_parameters(self, here: Context, function: Slot, signature: ast.arguments) -> None:
        positional = signature.posonlyargs + signature.args
        for place, each in enumerate(positional):
            function.part(f"@{place}").merge(here.variables[each.arg])
        for name in parameters(signature):
            function.part(f"@{name}").merge(here.variables[name])
        if signature.kwarg:
            here.variables[signature.kwarg.arg].hint("built in")
        for place in range(3 if signature.vararg else 0):
            assert signature.vararg
            others = here.variables[signature.vararg.arg]
            function.part(f"@{len(positional) + place}").merge(others.part(f"[{place}]"))

    def is_recursive(self, definition: Definition) -> bool:
        reached, pending = set[Definition](), [definition]
        while pending:
            fresh = self.calls.get(pending.pop(), set()) - reached
            reached |= fresh
            pending += fresh
        return definition in reached

    def global_slot(self, variable: Assigned) -> Slot:
        return self.globals.setdefault(self.names.key(variable), (variable, Slot()))[1]

    def field(self, owner: Slot, name: str) -> Slot:
        self.fields.append((name, part := owner.part(name)))
        self.rule(lambda: part.wants() and owner.demand("fields"))
        return part

    def item(self, here: Context, container: Slot, key: ast.expr | None, node: ast.expr) -> Slot:
        """What a subscript gives, or with no `key` a loop."""
        name = ITEM if key is None else constant_key(key)
        item = container.part(name) if name == ITEM else self.field(container, name)
        if not (here.is_model or isinstance(node, ast.Tuple)):
            item.origin = item.origin or f"an item of {self.described(node)}"
        if not name.startswith(("['", '["')):
            self.rule(
                lambda: (
                    item.wants("size")
                    and "tuple display" not in container.root.hints
                    and container.demand("size", "rows")
                )
            )
            self.rule(lambda: container.wants("rows") and item.demand("size"))
        return item

    def described(self, node: ast.expr) -> str:
        return f"`{text(node)}` (line {getattr(node, 'lineno', '?')})"

    def on_classes(self, receiver: Slot, visit: Callable[[Class], None]) -> None:
        """Visits each class that the receiver is found to have, once."""
        seen: set[Class] = set()

        def rule() -> None:
            for cls in [each for each in receiver.root.classes if each not in seen]:
                seen.add(cls)
                try:
                    visit(cls)
                except Refusal:
                    continue

        self.rule(rule)

    def call(self, function: Slot, given: list[Slot], named: dict[str, Slot]) -> Slot:
        for place, each in enumerate(given):
            function.part(f"@{place}").merge(each)
        for name, each in named.items():
            function.part(f"@{name}").merge(each)
        return function.part(RESULT)


@lru_cache(maxsize=1024)
def _variables(function: ast.FunctionDef) -> list[str]:
    """Those of its nested functions too."""
    nodes = all_nodes(function)
    bound = [name for node in nodes if isinstance(node, ast.stmt) for name, _ in binders(node)]
    bound += [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
    bound += [node.arg for node in nodes if isinstance(node, ast.arg)]
    declared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    found = [name for name in bound[1:] if name not in declared]
    return list(dict.fromkeys(found + [name for name in bound[:1] if name != function.name]))
