"""The values that a theorem's inputs stand for, and what it assumes of them."""

from __future__ import annotations

import ast
import re

from tachis_py.frontend.coarse import functions, objects, values
from tachis_py.frontend.coarse.frame import Scope, choice, unknown
from tachis_py.frontend.coarse.outside import LENT, release
from tachis_py.frontend.coarse.plan import CONTENTS, Shape
from tachis_py.frontend.items import Parameter, quantities
from tachis_py.frontend.project import Class
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate.terms import Term, Value, none
from tachis_py.randml.build import lit, op, ref
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr, Var

INPUTS = "%inputs"
_TAGS = {"int": "PyInt", "bool": "PyBool", "float": "PyFloat"}
_KINDS = {
    "list": "List", "tuple": "Frozen", "str": "Frozen", "bytes": "Frozen", "deque": "Loose",
    "dict": "Dict", "defaultdict": "Defaulting", "set": "Set", "frozenset": "Few",
    "Collection": "Frozen",
}  # fmt: skip
_ON_CLASS = re.compile(r"cls|type\(.*\)|.*__class__")
_APART = "nothing but its own name leads to {}: no other input or global, no part of one"
_INSTANCE = "{}, and of no subclass"
FIELDS = "only the code that is followed assigns {}, and reading it runs no code"


class Inputs:
    """Builds each from the next of the numbers that the entry is given."""

    def __init__(self, f: Scope) -> None:
        self._f = f
        self._rest: Expr = Var(INPUTS)
        self.parameters: list[Parameter] = []
        self.types: dict[str, tuple[str, bool]] = {}

    def build(self, name: str, shape: Shape | None) -> Term:
        if shape is None:
            return unknown()
        f, plain = self._f, shape.type.removesuffix(" | None")
        if plain == "object":
            return self._object(name, shape)
        self.types[name] = shape.type, shape.guessed
        numbers = [
            self._next(Parameter(*each, shape.guessed))
            for each in quantities(name, shape.type).items()
        ]
        kind, _, rows = plain.removesuffix("]").partition("[")
        if kind in _TAGS:
            term: Term = Value(make(_TAGS[kind], numbers[0]))
        elif kind == "Random":
            term = Value(call("py_Random"))
        elif kind == "callable":
            term = self._callable(name, numbers[0])
        elif rows:
            cell = ref(op("InjR", values.shape(_KINDS[kind], numbers[0])))
            sizes = op("Pair", call(f"co_{_KINDS[rows]}"), op("Pair", *numbers[1:]))
            term = f.fixed(Value(make("CoTable", op("Pair", cell, sizes))))
        else:
            term = values.container(f, _KINDS[kind], numbers[0])
        if rows or _KINDS.get(kind, "Frozen") not in ("Frozen", "Few"):
            f.linker.project.assume(_APART, f"`{name}`")
        if plain == shape.type:
            return f.fixed(term)
        # The quantities of `None` are 0.
        first = op("Fst", numbers[0]) if kind == "float" else numbers[0] if numbers else lit(0)
        may_be_none = op("If", op("EqOp", first, lit(0)), choice(), lit(False))
        return f.fixed(Value(op("If", may_be_none, none().value, term.value)))

    def limit(self, name: str) -> Expr:
        self.types[name] = "int", False
        return self._next(Parameter(name, "size"))

    def _next(self, parameter: Parameter) -> Expr:
        self.parameters.append(parameter)
        given = self._f.fix(self._rest)
        self._rest = op("Snd", given)
        return self._f.fix(op("Fst", given))

    def _object(self, name: str, shape: Shape) -> Term:
        f, fields = self._f, dict[str, Term]()
        for field, inner in shape.fields.items():
            whole = f"{name}{field}" if field.startswith("[") else f"{name}.{field}"
            if shape.cls and self._is_shared(shape.cls, field):
                continue
            if field == CONTENTS:
                f.linker.project.assume(FIELDS, f"the items of `{name}`")
                fields[field] = self.build(name, inner)
                continue
            fields[field] = self.build(whole, inner)
            if inner.type != "object":
                f.linker.project.assume(FIELDS, f"`{whole}`")
        if shape.cls:
            f.linker.project.assume(
                _INSTANCE, f"`{name}` is an instance of `{shape.cls.node.name}`"
            )
        if fields:
            f.linker.project.assume(_APART, f"`{name}`")
        return objects.new(f, shape.cls, fields)

    def _is_shared(self, cls: Class, field: str) -> bool:
        """Whether it may be a class attribute that is changed through the class."""
        project, found = self._f.linker.project, self._f.linker.request.members.find(cls, field)
        is_number = isinstance(getattr(found, "node", None), ast.Constant)
        return found is not None and any(
            _ON_CLASS.fullmatch(ast.unparse(node.value))
            or isinstance(project.try_resolve(source, node.value), Class)
            for source in project.sources
            if source.may_name(field)
            for node in source.nodes
            if isinstance(node, ast.Attribute) and node.attr == field
            if not (is_number and isinstance(node.ctx, ast.Load))
        )

    def _callable(self, name: str, cost: Expr) -> Term:
        if self._f.linker.counted == "entropy":
            raise Refusal(f"calling the parameter `{name}`, under `entropy`,", "count `draws`")

        def run(g: Scope, given: Expr) -> Term:
            g.do(op("Tick", cost))
            if g.linker.lends:
                g.linker.project.assume(LENT, f"calls of `{name}`")
            else:
                g.effect("co_escape_arguments", given)
            return g.read()

        return functions.function_value(self._f, run, release(self._f, name))
