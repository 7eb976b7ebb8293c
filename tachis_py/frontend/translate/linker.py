"""Translates a function with all that it reaches, and ties the knots between them."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import cache, partial, reduce
from typing import TypeAlias

from tachis_py import Model
from tachis_py.frontend import classes, limits, specs
from tachis_py.frontend.constants import Folder, Member
from tachis_py.frontend.items import ExceptionClass, LoopHint, Program, RealDraw
from tachis_py.frontend.project import Class, Definition, Entity, External, Project
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import Source
from tachis_py.frontend.translate.terms import member_value
from tachis_py.randml import runtime
from tachis_py.randml.build import UNIT, app, op, plug, subterms
from tachis_py.randml.names import identifier, unused
from tachis_py.randml.terms import DataV, Expr, LitV, Named, Rec, RecV, Val, Value, Var

_RUNTIME_EXCEPTIONS = ("ValueError", "IndexError", "KeyError", "ZeroDivisionError")
_FIRST_OWN_EXCEPTION = 10

Translator: TypeAlias = Callable[["Linker", Definition, Class | None], Rec]


def link(
    project: Project, model: Model, name: str, entry: Callable[[Linker], Rec], code: Translator
) -> Program:
    """The program that `entry` reaches, with the `code` of each function.

    Attributes and `except` clauses depend on the classes that the whole program uses, so
    it is translated again as long as a new one turns up after one of them.
    """
    linker = Linker(project, model)
    while True:
        linker.restart()
        main = entry(linker)
        linker.translate_pending(code)
        if not linker.is_stale:
            return linker.program(name, main)


class Linker:
    def __init__(self, project: Project, model: Model) -> None:
        self.project = project
        self.model = model
        self.folder = Folder(project)
        self.exact_folder = Folder(project, exact=True)
        self.layout = cache(partial(classes.layout, project))
        self._taken = set(runtime.definitions())
        self._constants: list[Named] = []
        self._name_codes: dict[str, Named] = {}
        self._classes: dict[Class, Named] = {}
        self._exceptions: dict[Entity, Named] = {
            External(f"builtins.{name}"): runtime.constant(name) for name in _RUNTIME_EXCEPTIONS
        }
        self.input_fields: dict[Class, set[str]] = {}
        self.reached: dict[Definition, None] = {}
        self._names: dict[tuple[Definition, Class | None], str] = {}
        self.restart()

    def restart(self) -> None:
        self.is_stale = self._used_classes = self._used_exceptions = False
        self._members_used: int | None = None
        self._hints: list[LoopHint] = []
        self._real_draws: list[RealDraw] = []
        self._bodies: dict[str, Rec] = {}
        self._pending: list[tuple[Definition, Class | None]] = []

    def code(self, definition: Definition, cls: Class | None = None) -> Expr:
        """Stands for the code of a function until `program` fills it in."""
        if (key := (definition, cls)) not in self._names:
            self._names[key] = self._fresh(f"{definition.name}_code")
        self._pending.append(key)
        self.reached[definition] = None
        return Var(f"@{self._names[key]}")

    def translate_pending(self, code: Translator) -> None:
        for definition, cls in self._pending:  # It grows as calls are found.
            if (name := f"@{self._names[definition, cls]}") not in self._bodies:
                node = definition.node
                with at(definition.source.path, node.lineno):
                    limits.check_size(node)
                    classes.method_kind(self.project, definition)
                    self._bodies[name] = code(self, definition, cls)
        self.is_stale |= self._members_used not in (None, len(self.folder.enums))

    def add_hint(self, hint: LoopHint) -> None:
        self._hints.append(hint)

    def add_grid(self, source: Source, call: ast.expr, cells: int | str) -> None:
        self._real_draws.append(RealDraw(source.path, call.end_lineno, call.end_col_offset, cells))

    def name_code(self, name: str) -> Expr:
        """The integer for the name of an attribute or of a keyword argument."""
        if name not in self._name_codes:
            self._name_codes[name] = self._constant(f"{name}_name", LitV(len(self._name_codes) + 1))
        return Val(self._name_codes[name])

    @property
    def classes(self) -> list[Class]:
        """Those that have instances."""
        self._used_classes = True
        return list(self._classes)

    @property
    def members(self) -> list[Member]:
        """Those of each `Enum` that is used."""
        if self._members_used is None:
            self._members_used = len(self.folder.enums)
        return [member for members in self.folder.enums.values() for member in members.values()]

    @property
    def has_custom_text(self) -> bool:
        hooks = {"__repr__", "__str__", "__format__"}
        return any(hooks & self.layout(cls).members.keys() for cls in self.classes)

    def class_value(self, cls: Class) -> Expr:
        if cls not in self._classes:
            if len(self._classes) == limits.MOST_CLASSES:
                what = f"a program with instances of more than {limits.MOST_CLASSES} classes"
                raise Refusal(what, "analyse a part of it")
            layout = self.layout(cls)
            classes.check_hooks(self.project, cls)
            is_true = not {"__bool__", "__len__"} & layout.members.keys()
            traits = DataV("PairV", (LitV(is_true), LitV(not layout.compares_fields)))
            value = DataV("PairV", (LitV(len(self._classes) + 1), traits))
            self._classes[cls] = self._constant(f"{cls.node.name}_class", value)
            self.is_stale |= self._used_classes
        return Val(self._classes[cls])

    def exception(self, entity: Entity) -> Expr:
        lineage = self.lineage(entity)
        if (cls := lineage[0]) not in self._exceptions:
            self.check_exception(lineage)
            code = LitV(_FIRST_OWN_EXCEPTION + len(self._exceptions) - len(_RUNTIME_EXCEPTIONS))
            self._exceptions[cls] = self._constant(f"{classes.class_name(cls)}_class", code)
            self.is_stale |= self._used_exceptions
        return Val(self._exceptions[cls])

    def check_exception(self, lineage: list[Entity]) -> None:
        classes.check_plain_exception(self.project, lineage)

    def exceptions_under(self, base: Entity) -> list[Expr]:
        self._used_exceptions = True
        return [Val(code) for cls, code in self._exceptions.items() if base in self.lineage(cls)]

    def is_subclass(self, entity: Entity, builtin: str) -> bool:
        return External(builtin) in self.lineage(entity)

    def program(self, name: str, main: Rec) -> Program:
        definitions = [*self._constants, *map(member_value, self.members)]
        known: dict[str, Expr] = {}
        for group in _components({name: _callees(body) for name, body in self._bodies.items()}):
            definitions.append(self._tie(group, known))
        definitions.append(Named(f"{identifier(name)}_entry", _closed(plug(main, known))))
        exceptions = []
        for cls, code in self._exceptions.items():
            assert isinstance(code.value, LitV) and code.value.literal is not None
            ancestors = frozenset(specs.exception_name(self.project, c) for c in self.lineage(cls))
            exceptions.append(
                ExceptionClass(
                    specs.exception_name(self.project, cls), code.value.literal, ancestors
                )
            )
        return Program(
            tuple(definitions), tuple(exceptions), tuple(self._hints), tuple(self._real_draws)
        )

    def _tie(self, group: list[str], known: dict[str, Expr]) -> Named:
        """The constant for functions that call each other. Adds a term for each to `known`."""
        if len(group) == 1:
            [name] = group
            body = self._bodies[name]
            itself = name if name in _callees(body) else None
            constant = Named(name[1:], _closed(plug(Rec(itself, body.parameter, body.body), known)))
            known[name] = Val(constant)
            return constant
        # Applied to the unit value, the constant gives all of them in nested pairs.
        inner = known | _members(group, Var("@group"))
        bodies = [plug(self._bodies[name], inner) for name in reversed(group)]
        pairs = reduce(lambda rest, body: op("Pair", body, rest), bodies)
        constant = Named(self._fresh(f"{group[0][1:]}_group"), RecV("@group", None, pairs))
        known |= _members(group, Val(constant))
        return constant

    def lineage(self, entity: Entity) -> list[Entity]:
        lineage = classes.exception_lineage(self.project, entity)
        assert lineage is not None
        return lineage

    def _fresh(self, name: str) -> str:
        self._taken.add(name := unused(identifier(name), self._taken))
        return name

    def _constant(self, name: str, value: Value) -> Named:
        self._constants.append(Named(self._fresh(name), value))
        return self._constants[-1]


def _closed(term: Expr) -> RecV:
    assert isinstance(term, Rec)
    return RecV(term.name, term.parameter, term.body)


def _callees(body: Expr) -> list[str]:
    names = (term.name for term in subterms(body) if isinstance(term, Var))
    return list(dict.fromkeys(name for name in names if name.startswith("@")))


def _members(group: list[str], constant: Expr) -> dict[str, Expr]:
    members, rest = {}, app(constant, UNIT)
    for name in group[:-1]:
        members[name], rest = op("Fst", rest), op("Snd", rest)
    return {**members, group[-1]: rest}


def _components(graph: dict[str, list[str]]) -> list[list[str]]:
    """The strongly connected components, each after those that it reaches (Tarjan, 1972)."""
    components: list[list[str]] = []
    stack: list[str] = []
    lowest: dict[str, int] = {}

    def visit(name: str) -> int:
        if name not in lowest:
            lowest[name] = place = len(stack)
            stack.append(name)
            lowest[name] = min([place, *[visit(callee) for callee in graph[name]]])
            if lowest[name] == place:
                components.append(stack[place:])
                lowest.update(dict.fromkeys(stack[place:], len(graph)))
                del stack[place:]
        return lowest[name]

    for name in graph:
        visit(name)
    return components
