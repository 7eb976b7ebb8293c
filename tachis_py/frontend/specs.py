"""Reads `@spec(...)`, `invariant(...)` and leading guards as formulas."""

from __future__ import annotations

import ast
import builtins
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from pathlib import Path
from typing import get_args

from tachis_py import Model
from tachis_py.frontend import classes
from tachis_py.frontend.constants import LONGEST_CONSTANT, Folder, NotConstantError, checked
from tachis_py.frontend.evaluate import UndecidedError, UndefinedError, enclose
from tachis_py.frontend.formula import (
    ARITHMETIC,
    COMPARISONS,
    FALSE,
    TRUE,
    Apply,
    Formula,
    Name,
    Number,
    Operator,
    SortError,
    apply,
    conjunction,
    names,
    negated,
    number,
)
from tachis_py.frontend.items import SORTS, Claim, InputType, LoopHint, Side, SourceError
from tachis_py.frontend.limits import LARGEST_FUNCTION
from tachis_py.frontend.powers import with_negative_powers
from tachis_py.frontend.project import Class, Definition, Entity, External, Project
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import Source, binders
from tachis_py.frontend.summary import DEFINED

_FUNCTIONS: dict[str, Operator] = {
    "builtins.abs": "abs", "builtins.len": "len", "builtins.max": "max", "builtins.min": "min",
    "builtins.set": "set", "builtins.sorted": "sorted", "math.factorial": "factorial",
    "math.log2": "log2", "tachis_py.factorial": "factorial", "tachis_py.harmonic": "harmonic",
    "tachis_py.log2": "log2", "math.sqrt": "sqrt", "tachis_py.sqrt": "sqrt",
}  # fmt: skip
_SIZE = External("tachis_py.size")
# What the words in the name of an input, such as `sum(map(len, rows))`, must mean.
_MEANT = {name: External(f"builtins.{name}") for name in ("len", "map", "max", "sum")}
_MEANT["cost_of"] = External("tachis_py.cost_of")
_OF_RESULT = re.compile(r"(?<![\w.'\"])result\b")
_OPERATORS = {syntax: name for name, syntax in (*ARITHMETIC.items(), *COMPARISONS.items())}
_OPTIONS = (
    "cost", "requires", "ensures", "raises", "model", "count", "outside",
    "at_least", "ends", "tail",
)  # fmt: skip


@dataclass(frozen=True)
class Spec:
    """The options of a `@spec`, not yet read. A function without one has none."""

    project: Project
    definition: Definition
    options: Mapping[str, ast.expr]

    @property
    def model(self) -> Model | None:
        if (node := self.options.get("model")) is None:
            return None
        try:
            chosen = Folder(self.project).at_top(
                self.definition.source, _outside(self.definition.owner, node)
            )
        except (NotConstantError, Refusal):
            chosen = None
        for model in get_args(Model):
            if chosen == model:
                return model  # type: ignore[no-any-return]
        raise self._error(node, f"`model` must be one of {', '.join(get_args(Model))}")

    def texts(self, option: str) -> tuple[str, ...]:
        """Those of `count` or `outside`."""
        node = self.options.get(option, ast.Tuple([]))
        is_several = isinstance(node, ast.List | ast.Tuple | ast.Set) and option == "outside"
        parts = getattr(node, "elts", []) if is_several or option not in self.options else [node]
        found = [part.value for part in parts if isinstance(part, ast.Constant)]
        if len(found) < len(parts) or not all(isinstance(each, str) and each for each in found):
            raise self._error(node, f"`{option}` takes names, each written as a string")
        return tuple(map(str, found))

    @property
    def needs_unknowns(self) -> bool:
        """Whether it has words that only the coarse translation gives a meaning to."""
        return "cost_of" in self._words or bool(self.options.keys() & {"count", "outside"})

    @property
    def has_rows(self) -> bool:
        return "map" in self._words

    @property
    def _words(self) -> set[str | None]:
        parts = [part for node in self.options.values() for part in ast.walk(node)]
        return {getattr(part, "id", None) or getattr(part, "attr", None) for part in parts}

    def claim(self, inputs: Mapping[str, InputType], result: InputType) -> Claim:
        source, options = self.definition.source, self.options
        signature = self.definition.node.args
        listed = [*signature.posonlyargs, *signature.args, signature.vararg, *signature.kwonlyargs]
        given = {each.arg for each in listed if each}

        known: list[Formula] = [
            apply(">=", Name(n), number(0)) for n in inputs if inputs[n] in ("bool", "size")
        ]

        def read(
            option: str,
            types: Mapping[str, InputType] = inputs,
            allowed: set[str] = given,
            node: ast.expr | None = None,
        ) -> Formula:
            reader, node = _Reader(self.project, source, types, given), node or options[option]
            if not isinstance(node, ast.Lambda):
                reader = _Reader(self.project, source, {}, set(), self.definition)
            else:
                reader.check_parameters(node, allowed)
                node = node.body
            formula = (
                reader.condition(node) if option in ("requires", "ensures") else reader.number(node)
            )
            try:
                # Where a part of `requires` is false, it does not matter what the others are.
                return with_negative_powers(formula, known + [formula] * (option == "requires"))
            except SortError:
                problem = (
                    "a power may be a fraction here; say in `requires` that its exponent is >= 0"
                )
                raise self._error(node, problem) from None

        requires = read("requires") if "requires" in options else TRUE
        known.append(requires)
        # The result hides a parameter of its name, with the fields and the sizes of that.
        outputs = {n: kind for n, kind in inputs.items() if not _OF_RESULT.search(n)}
        outputs["result"] = result
        return Claim(
            read("cost") if "cost" in options else None,
            requires,
            read("ensures", outputs, given | {"result"}) if "ensures" in options else TRUE,
            self._raises(),
            tuple(self._sides(lambda option, node: read(option, node=node))),
        )

    def _sides(self, read: Callable[[str, ast.expr], Formula]) -> Iterator[Side]:
        if node := self.options.get("at_least"):
            yield Side("at_least", read("at_least", node))
        if node := self.options.get("ends"):
            if not (isinstance(node, ast.Constant) and isinstance(node.value, bool)):
                raise self._error(node, "`ends` is `True` or `False`")
            yield from [Side("ends")] * node.value
        node, chances = self.options.get("tail", ast.Dict([], [])), set[Fraction]()
        if not isinstance(node, ast.Dict) or None in node.keys:
            raise self._error(node, "write `tail={chance: bound}`, such as `tail={0.001: 25}`")
        for key, value in zip(filter(None, node.keys), node.values, strict=True):
            try:
                chance = enclose(read("tail", key), {})
            except (KeyError, UndefinedError, UndecidedError):
                chance = None
            if not chance or not 0 < chance.low == chance.high < 1 or chance.low in chances:
                raise self._error(key, "each chance of `tail` is another constant between 0 and 1")
            chances.add(chance.low)
            yield Side("tail", read("tail", value), chance.low)

    def _raises(self) -> tuple[str, ...]:
        listed = self.options.get("raises", ast.Tuple([]))
        found = []
        for node in listed.elts if isinstance(listed, ast.Tuple | ast.List | ast.Set) else [listed]:
            try:
                named = _outside(self.definition.owner, node)
                entity = self.project.resolve(self.definition.source, named, early=True)
            except (NotConstantError, Refusal):
                entity = None
            if not (lineage := classes.exception_lineage(self.project, entity)):
                raise self._error(node, f"`{ast.unparse(node)}` is not a known exception class")
            found.append(exception_name(self.project, lineage[0]))
        return tuple(found)

    def _error(self, node: ast.expr, message: str) -> SourceError:
        return SourceError(self.definition.source.path, node.lineno, message)


@dataclass(frozen=True)
class Target:
    """A function to analyse, with what is counted of it and what its claim leaves `outside`."""

    spec: Spec
    has_spec: bool
    model: Model
    count: str | None
    outside: tuple[str, ...]


def decorators(
    project: Project, source: Source, node: ast.FunctionDef | ast.AsyncFunctionDef
) -> list[ast.expr]:
    """The `@spec`s of a function, counting one whose name cannot be resolved for sure."""

    def is_spec(decorator: ast.expr) -> bool:
        callee = decorator.func if isinstance(decorator, ast.Call) else decorator
        try:
            return project.resolve(source, callee, early=True) == External("tachis_py.spec")
        except Refusal:
            return ast.unparse(callee).rpartition(".")[2] == "spec"

    return list(filter(is_spec, node.decorator_list))


def spec_of(project: Project, definition: Definition) -> Spec:
    options = {}
    for count, node in enumerate(decorators(project, definition.source, definition.node)):
        if count or not isinstance(node, ast.Call) or node.args:
            problem = "a function takes one `@spec(...)`, with keyword arguments only"
            raise SourceError(definition.source.path, node.lineno, problem)
        for keyword in node.keywords:
            if keyword.arg not in _OPTIONS:
                problem = (
                    f"`spec` has no option `{keyword.arg or '**'}`; it has {', '.join(_OPTIONS)}"
                )
                raise SourceError(definition.source.path, keyword.lineno, problem)
            if not (isinstance(keyword.value, ast.Constant) and keyword.value.value is None):
                options[keyword.arg] = keyword.value
    return Spec(project, definition, options)


def _outside(owner: Class | None, node: ast.expr) -> ast.expr:
    """What an expression in the body of a class means outside it, or `NotConstantError`."""
    if not owner or not classes.hides(owner, node):
        return node
    name = node.id if isinstance(node, ast.Name) else None
    above = [s for s in owner.node.body if s.lineno < node.lineno and name in dict(binders(s))]
    match above[-1:]:
        case [ast.Assign([ast.Name()], value) | ast.AnnAssign(_, _, ast.expr() as value)]:
            return _outside(owner, value)
    raise NotConstantError


def exception_name(project: Project, entity: Entity) -> str:
    """A name for an exception class that no other has."""
    name = classes.class_name(entity)
    if not isinstance(entity, Class):
        return name
    source, modules = entity.source, project.modules
    rivals = [
        other
        for other in project.sources
        if other is not source and DEFINED in modules.summary(other).bindings.get(name, [])
    ]
    if modules.summary(source).bindings[name].count(DEFINED) > 1:
        name = f"{name} of line {entity.node.lineno}"
    if source is project.main and not hasattr(builtins, name):
        return name
    for qualifier in (lambda module: module.path.stem), modules.name:
        if qualifier(source) not in map(qualifier, rivals):
            return f"{qualifier(source)}.{name}"
    return f"{name} of {source.path}"


def loop_hint(
    project: Project, source: Source, node: ast.Call, line: int, local: set[str]
) -> LoopHint:
    lambdas = [*node.args, *(keyword.value for keyword in node.keywords)]
    if node.args[1:] or any(k.arg != "credits" for k in node.keywords):
        raise SourceError(
            source.path, node.lineno, "write `invariant(lambda: ..., credits=lambda: ...)`"
        )
    types: dict[str, InputType] = dict.fromkeys(local, "int")
    for part in ast.walk(node):
        match part:
            case ast.Call(ast.Name("len" | "sorted" | "set"), [ast.Name(name)]) if name in local:
                types[name] = "list"
    reader = _Reader(project, source, types, local)
    bodies = [part.body if isinstance(part, ast.Lambda) else part for part in lambdas]
    if any(names(reader.read(part)) for part in lambdas if not isinstance(part, ast.Lambda)):
        raise SourceError(source.path, node.lineno, "a hint that names a local must be a lambda")
    condition = reader.condition(bodies[0]) if node.args else TRUE
    return LoopHint(line, condition, reader.number(bodies[-1]) if node.keywords else None)


def guards(project: Project, definition: Definition, inputs: Mapping[str, InputType]) -> Formula:
    """What the leading `assert`s and `if ...: raise` ask, as far as formulas can say it."""
    local = {name for statement in definition.node.body for name, _ in binders(statement)}
    parameters = (each.arg for each in ast.walk(definition.node.args) if isinstance(each, ast.arg))
    reader = _Reader(project, definition.source, inputs, local | set(parameters))
    found: list[Formula] = []
    pending = list(definition.node.body)
    while pending:
        match pending.pop(0):
            case ast.Expr(ast.Constant()):
                continue
            case ast.Assert(test):
                is_required = True
            case ast.If(test, [ast.Raise()], orelse):
                is_required = False
                pending[:0] = orelse
            case _:
                break
        parts = [test]
        if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And) == is_required:
            parts = test.values
        for part in parts:
            with suppress(SourceError, SortError):
                condition = with_negative_powers(reader.condition(part), found)
                if names(condition):
                    found.append(condition if is_required else negated(condition))
    return conjunction(*found)


def shown_formula(text: str, types: Mapping[str, InputType]) -> Formula:
    """Reads back what `formula.show` printed. Else raises `SourceError` or `SyntaxError`."""
    text = (
        f"from tachis_py import cost_of, factorial, harmonic, log2, size, sqrt\nformula = ({text})"
    )
    project = Project(Source(Path("/formula"), text.encode()))
    assignment = project.main.tree.body[1]
    assert isinstance(assignment, ast.Assign)
    return _Reader(project, project.main, types, set(types)).read(assignment.value)


@dataclass
class _Reader:
    """`types` has the names that a formula may use, and `local` all that hide a global.

    What is in no lambda is evaluated where the function that it `decorates` is defined.
    """

    project: Project
    source: Source
    types: Mapping[str, InputType]
    local: set[str]
    decorates: Definition | None = None
    _size: int = 0

    def check_parameters(self, node: ast.Lambda, allowed: set[str]) -> None:
        signature = node.args
        if signature.vararg or signature.kwarg or signature.defaults or any(signature.kw_defaults):
            raise self._error(node, "a claim's lambda takes plain parameters only")
        own = {a.arg for a in signature.posonlyargs + signature.args + signature.kwonlyargs}
        for name in sorted(own - allowed):
            raise self._error(node, f"`{name}` is not a parameter of the function")
        for part in ast.walk(node.body):
            if isinstance(part, ast.Name) and part.id in allowed - own:
                raise self._error(part, f"add `{part.id}` to the parameters of the lambda")

    def condition(self, node: ast.expr) -> Formula:
        match node:
            case ast.BoolOp(ast.And(), parts):
                return conjunction(*map(self.condition, parts))
            case ast.BoolOp(ast.Or(), parts):
                return apply("or", *map(self.condition, parts))
            case ast.IfExp(test, then, otherwise):
                # The test is read twice so that it counts twice towards the size.
                cases = (self.condition(test), then), (negated(self.condition(test)), otherwise)
                return apply("or", *(conjunction(c, self.condition(e)) for c, e in cases))
        formula = self.read(node)
        if formula.sort in ("list", "set"):
            formula = apply("len", formula)
        return formula if formula.sort == "prop" else apply("!=", formula, number(0))

    def number(self, node: ast.expr) -> Formula:
        formula = self._operand(node)
        if formula.sort in ("list", "set"):
            raise self._error(node, f"`{ast.unparse(node)}` is not a number")
        return formula

    def read(self, node: ast.expr) -> Formula:
        self._size += 1
        if self._size > LARGEST_FUNCTION:
            raise self._error(node, f"a claim may have at most {LARGEST_FUNCTION:,} parts")
        try:
            return self._read(node)
        except SortError as error:
            raise self._error(node, f"in `{ast.unparse(node)}`, {error}") from None
        except Refusal as refusal:
            raise self._error(
                node, f"{refusal.construct} cannot be in a claim; {refusal.advice}"
            ) from None

    def _operand(self, node: ast.expr) -> Formula:
        formula = self.read(node)
        if formula in (TRUE, FALSE):
            return number(formula == TRUE)
        return apply("if", formula, number(1), number(0)) if formula.sort == "prop" else formula

    def _quantity(self, node: ast.expr) -> str | None:
        """The input that an expression names. One that may be `None` counts as 0, or as empty."""
        text = ast.unparse(node).replace("tachis_py.cost_of(", "cost_of(")
        match node:
            case ast.Call(callee, [tree], []) if text.startswith(("size(", "tachis_py.size(")):
                text, is_ours = f"size({ast.unparse(tree)})", self._resolve(callee) == _SIZE
                return text if is_ours and text in self.types else None
        calls = (part for part in ast.walk(node) if isinstance(part, ast.Call))
        # All but the last argument, for the `len` of `map(len, rows)`.
        words = [w for c in calls for w in (c.func, *c.args[:-1]) if isinstance(w, ast.Name)]
        for name in (text, f"{text} or 0", f"{text[:-1]} or ())"):
            if name in self.types:
                return name if all(map(self._is_as_meant, words)) else None
        return None

    def _is_as_meant(self, word: ast.Name) -> bool:
        entity = self._resolve(word)
        return isinstance(entity, External) and entity == _MEANT.get(word.id, entity)

    def _read(self, node: ast.expr) -> Formula:
        match node:
            case ast.Constant(bool(value)):
                return TRUE if value else FALSE
            case ast.Constant(int(value)):
                checked(value)
                return number(value)
            case ast.Constant(float(value)):
                exact = _as_written(self.source.segment(node))
                return Number(
                    exact, decimal=exact.denominator > 1 and exact == Fraction(repr(value))
                )
            case ast.Name() | ast.Attribute() | ast.Subscript() | ast.Call() | ast.BoolOp() if (
                name := self._quantity(node)
            ):
                return Name(name, SORTS[self.types[name]])
            case ast.Name() | ast.Attribute():
                return self._global(node)
            case ast.UnaryOp(ast.Not(), operand):
                return negated(self.condition(operand))
            case ast.UnaryOp(ast.USub(), operand):
                if isinstance(inner := self.number(operand), Number):
                    return Number(-inner.value, inner.decimal)
                return apply("neg", inner)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.number(operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return self._arithmetic(
                    _OPERATORS[type(operator)], self.number(left), self.number(right)
                )
            case ast.BoolOp(_, parts) if all(self.read(part).sort == "prop" for part in parts):
                return self.condition(node)
            case ast.IfExp(test, then, otherwise):
                return apply("if", self.condition(test), self.number(then), self.number(otherwise))
            case ast.Compare(left, operators, rights):
                links = zip([left, *rights], operators, rights, strict=False)
                return conjunction(*(self._comparison(*link) for link in links))
            case ast.Call(callee, [first, *rest], []) if function := self._function(callee):
                if function in ("min", "max") and rest:
                    return reduce(partial(apply, function), map(self.number, [first, *rest]))
                return apply(function, *map(self._operand, [first, *rest]))
        raise self._error(node, f"`{ast.unparse(node)[:60]}` cannot be in a claim")

    def _arithmetic(self, operator: Operator, a: Formula, b: Formula) -> Formula:
        if operator == "**" and isinstance(b, Number) and b.value < 0:
            return apply("/", number(1), self._arithmetic(operator, a, number(-b.value)))
        if operator == "**" and not names(a) | names(b):
            try:
                enclose(with_negative_powers(apply(operator, a, b), []), {})
            except (UndefinedError, UndecidedError):
                raise SortError("the power is too large, or has no value") from None
        return apply(operator, a, b)

    def _comparison(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> Formula:
        match operator, right:
            case ast.NotIn(), _:
                return negated(self._comparison(left, ast.In(), right))
            case ast.In(), ast.Tuple(options) | ast.List(options) | ast.Set(options):
                return apply("or", *(self._comparison(left, ast.Eq(), each) for each in options))
            case ast.Is() | ast.IsNot(), _:
                raise self._error(right, "`is` cannot be in a claim; use `==`")
        a, b = self._operand(left), self._operand(right)
        # Formulas see all of these as lists of integers, but Python tells them apart.
        types = self._python_type(a), self._python_type(b)
        if "str" in types[1] if isinstance(operator, ast.In) else types[0] != types[1]:
            raise SortError(f"`{ast.unparse(left)}` and `{ast.unparse(right)}` differ in type")
        return apply(_OPERATORS[type(operator)], a, b)

    def _python_type(self, formula: Formula) -> str:
        if formula.sort not in ("list", "set"):
            return "number"
        if isinstance(formula, Name):
            return self.types[formula.name]
        assert isinstance(formula, Apply)
        return formula.sort + (" of str" if "str" in self._python_type(formula.operands[0]) else "")

    def _resolve(self, node: ast.expr) -> Entity | None:
        if ast.unparse(node).partition(".")[0] in self.local:
            return None
        if self.decorates and classes.hides(self.decorates.owner, node):
            return None
        return self.project.resolve(self.source, node, early=self.decorates is not None)

    def _function(self, node: ast.expr) -> Operator | None:
        entity = self._resolve(node)
        return _FUNCTIONS.get(entity.name) if isinstance(entity, External) else None

    def _global(self, node: ast.expr) -> Formula:
        with suppress(NotConstantError):
            if self.decorates and classes.hides(self.decorates.owner, node):
                return self.read(_outside(self.decorates.owner, node))
            value = Folder(self.project, exact=True).value(self._resolve(node))
            if isinstance(value, int | Fraction):
                return number(value)
        raise self._error(
            node, f"`{ast.unparse(node)}` is not a numeric constant, nor an input of a lambda"
        )

    def _error(self, node: ast.expr, message: str) -> SourceError:
        return SourceError(self.source.path, node.lineno, message)


def _as_written(literal: str) -> Fraction:
    digits = literal.replace("_", "").lower()
    if not digits.partition("e")[0].strip("0."):
        return Fraction(0)
    if len(digits) > LONGEST_CONSTANT or not 1e-300 < float(digits) < 1e300:
        raise Refusal("a number this large, small or long", "make it a parameter")
    return Fraction(digits)
