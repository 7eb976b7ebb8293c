"""The state of the translation within one function."""

from __future__ import annotations

import ast
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, Self, TypeAlias

from tachis_py.frontend.limits import MOST_TEMPORARIES
from tachis_py.frontend.project import Definition, Entity, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import Source
from tachis_py.frontend.translate.linker import Linker
from tachis_py.frontend.translate.scopes import Variable
from tachis_py.frontend.translate.terms import Bool, Int, Term, Value, none
from tachis_py.randml import build
from tachis_py.randml.build import UNIT, lit, negation, op
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Binder, Expr, LitV, Op, Rec, Val, Var

# The term with which a block ends, for each way to leave it. Only `Return` has a value.
Exit: TypeAlias = Literal["Next", "Return", "Break", "Continue"]
Exits: TypeAlias = Callable[[Exit, Expr], Expr]
Step: TypeAlias = Callable[[Expr], Expr]


@dataclass
class Code:
    """Steps in order, each a term with a hole for the rest.

    If it `raises`, it may come to `Raise`, so what it is closed with must be an outcome too.
    """

    steps: list[Step] = field(default_factory=list)
    raises: bool = False

    def close(self, last: Expr) -> Expr:
        for step in reversed(self.steps):
            last = step(last)
        return last


def function_exits(kind: Exit, value: Expr) -> Expr:
    return make("Ok", value if kind == "Return" else call("py_None"))


@dataclass(frozen=True)
class Grammar:
    """The way back from the translation of one construct to that of whatever is within it.

    Each part takes a frame of the translation that it belongs to.
    """

    expression: Callable[[Any, ast.expr], Term]
    global_value: Callable[[Any, Entity], Term]
    block: Callable[[Any, Sequence[ast.stmt]], Expr]
    truth: Callable[[Any, Term], Expr]
    statement: Callable[[Any, ast.stmt, bool], Expr | None]
    store: Callable[[Any, ast.expr, Term], None]
    catches: Callable[[Any, ast.ExceptHandler, Expr], Expr]


@dataclass(frozen=True)
class Consumer:
    """The loop that a generator yields to, and the generators that are being written out."""

    consume: Callable[[Term], Expr]
    within: tuple[Definition, ...]


@dataclass
class Frame:
    """`locals` has every variable in scope, `own` those of this function, and `assigned` those
    that surely have a value here. `handling` is the exception that a bare `raise` raises, and
    `receiver` the parameter that `super()` stands for.
    """

    grammar: Grammar
    linker: Linker
    definition: Definition
    locals: dict[str, Variable] = field(default_factory=dict)
    own: frozenset[Variable] = frozenset()
    assigned: frozenset[Variable] = frozenset()
    code: Code = field(default_factory=Code)
    exits: Exits = function_exits
    handling: Expr | None = None
    receiver: Variable | None = None
    consumer: Consumer | None = None
    line: int = 0
    temporaries: Iterator[int] = field(default_factory=lambda: itertools.count(1))

    @property
    def source(self) -> Source:
        return self.definition.source

    def at_top_of(self, source: Source) -> Self:
        """A frame that adds to the same code, but in which names are the globals of `source`."""
        return replace(self, definition=replace(self.definition, source=source), locals={})

    def resolve(self, node: ast.expr) -> Entity | None:
        """The function, class or module that an expression names, if that is known."""
        match node:
            case ast.Name(name) if name in self.locals:
                return self.locals[name].alias
            case ast.Name(name):
                return self.linker.project.lookup(self.source, name)
            case ast.Attribute(base, name):
                entity = self.resolve(base)
                return entity and self.linker.project.attribute(entity, name)
            case ast.Call(function, [] | [ast.Constant(str()) | ast.Name("__name__")], []) if (
                self.resolve(function) == External("logging.getLogger")
            ):
                return External("logging")
        return None

    def expression(self, node: ast.expr) -> Term:
        return self.grammar.expression(self, node)

    def block(self, body: Sequence[ast.stmt]) -> Expr:
        return self.grammar.block(self, body)

    def operands(self, nodes: Sequence[ast.expr | None]) -> list[Term]:
        """Evaluates from left to right. A missing node is `None`."""
        terms: list[Term] = []
        for node in nodes:
            start = len(self.code.steps)
            term = self.expression(node) if node else none()
            if later := self.code.steps[start:]:
                del self.code.steps[start:]
                terms = [self.fixed(earlier) for earlier in terms]
                self.code.steps += later
            terms.append(term)
        return terms

    def condition(self, node: ast.expr, runs_methods: bool = True) -> Expr:
        """The truth of an expression, with no Python value built on the way.

        Where `and` or `or` gives a value, how often CPython calls `__bool__` or `__len__` depends
        on its optimiser. Without `runs_methods`, an object that has one is stuck.
        """
        inner = partial(self.condition, runs_methods=runs_methods)
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return negation(inner(operand))
            case ast.BoolOp(connective, [first, *rest]):
                is_and = isinstance(connective, ast.And)
                others = ast.BoolOp(connective, rest) if rest[1:] else rest[0]
                branches = (lambda: Bool(inner(others))), (lambda: Bool(lit(not is_and)))
                return self.choose(inner(first), *branches[:: 1 if is_and else -1]).truth
        term = self.expression(node)
        return self.grammar.truth(self, term) if runs_methods else term.truth

    def fresh(self) -> str:
        """A name that no Python variable can have."""
        if (number := next(self.temporaries)) > MOST_TEMPORARIES:
            raise Refusal("a function whose translation is this large", "split it")
        return f"%{number}"

    def let(self, name: Binder, term: Expr) -> None:
        self.code.steps.append(partial(build.let, name, term))

    def name(self, name: str, term: Expr) -> None:
        """As `let`, for the one use of a term. A temporary that was just bound is renamed."""
        match self.code.steps[-1:], term:
            case [partial(args=(str(bound), made)) as step], Var(used) if (
                bound == used and used[0] == "%"
            ):
                self.code.steps[-1] = partial(step.func, name, made)
            case _:
                self.let(name, term)

    def do(self, term: Expr) -> None:
        if not is_fixed(term):
            self.let(None, term)

    def fix(self, term: Expr) -> Expr:
        """Evaluates a term now. What this returns can be used any number of times, later."""
        if is_fixed(term):
            return term
        self.let(name := self.fresh(), term)
        return Var(name)

    def fixed(self, term: Term) -> Term:
        if isinstance(term, Value | Int | Bool):
            return replace(term, expr=self.fix(term.expr))
        return term

    def attempt(self, outcome: Expr) -> Expr:
        """Runs a term that gives an outcome, and goes on with its value unless it raises."""
        name = self.fresh()
        self.code.raises = True
        self.code.steps.append(partial(unless_raised, name, outcome))
        return Var(name)

    def raise_if(self, condition: Expr, exception: str) -> None:
        """Whatever may be stuck where Python raises a `TypeError` first must be fixed by now."""
        if not _is_false(condition):
            raised = make("Raise", self.linker.exception(External(f"builtins.{exception}")))
            self.code.raises = True
            self.code.steps.append(lambda rest: op("If", condition, raised, rest))

    @contextmanager
    def before_raising(self, effect: Expr) -> Iterator[Code]:
        """Has `effect` run where the expressions that are translated meanwhile raise.

        What it gives has their steps afterwards.
        """
        first = len(self.code.steps)
        yield (meanwhile := Code())
        meanwhile.steps = self.code.steps[first:]
        self.code.steps[first:] = [partial(_preceded, effect, step) for step in meanwhile.steps]

    def count_step(self) -> None:
        if self.linker.model == "steps":
            self.do(op("Tick", lit(1)))

    @contextmanager
    def apart(self, exits: Exits | None = None) -> Iterator[Code]:
        """Collects steps that may or may not run, in a `Code` of their own."""
        outer = self.code, self.exits, self.assigned
        self.code, self.exits = Code(), exits or self.exits
        try:
            yield self.code
        finally:
            self.code, self.exits, self.assigned = outer

    def choose(
        self, condition: Expr, then: Callable[[], Term], otherwise: Callable[[], Term]
    ) -> Term:
        with self.apart() as first:
            a = then()
        with self.apart() as second:
            b = otherwise()
        if not (isinstance(a, Int | Bool) and isinstance(b, Int | Bool) and type(a) is type(b)):
            a, b = Value(a.value), Value(b.value)
        if first.raises or second.raises:
            outcomes = first.close(make("Ok", a.expr)), second.close(make("Ok", b.expr))
            return replace(a, expr=self.attempt(op("If", condition, *outcomes)))
        chosen = op("If", condition, first.close(a.expr), second.close(b.expr))
        return replace(a, expr=self.fix(chosen) if first.steps or second.steps else chosen)


def unless_raised(name: Binder, outcome: Expr, rest: Expr) -> Expr:
    return Op("Case", (outcome, Rec(None, name, rest), call("py_raise")), "let?:")


def _preceded(effect: Expr, step: Step, rest: Expr) -> Expr:
    """An expression is left early only by `raise_if` and `unless_raised`, or by this on them."""
    match term := step(rest):
        case Op("If", (condition, raised, onward)) if onward is rest:
            return op("If", condition, build.let(None, effect, raised), rest)
        case Op("Case", (outcome, Rec(body=body) as onward, handler)) if body is rest:
            raising = build.let(None, effect, build.app(handler, Var("%")))
            return op("Case", outcome, onward, Rec(None, "%", raising))
    return term


def is_fixed(term: Expr) -> bool:
    """Whether it is a variable or a value, perhaps under tags."""
    while isinstance(term, Op) and term.operator in ("InjL", "InjR"):
        term = term.operands[0]
    return isinstance(term, Val | Var)


def _is_false(condition: Expr) -> bool:
    match condition:
        case Op("EqOp", (Val(LitV(int(m))), Val(LitV(int(n))))):
            return m != n
        case Op("LtOp", (Val(LitV(int(m))), Val(LitV(int(n))))):
            return m >= n
    return False


class Join:
    """Exits that end a statement with an outcome which says how it ended."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.assigned: dict[Exit, frozenset[Variable]] = {}

    def __call__(self, kind: Exit, value: Expr) -> Expr:
        self.assigned[kind] = self.assigned.get(kind, self.frame.assigned) & self.frame.assigned
        return call("py_next") if kind == "Next" else make("Ok", make(kind, value))

    @property
    def has_jumps(self) -> bool:
        return bool(self.assigned.keys() - {"Next"})

    def resume(self, ending: Expr) -> None:
        """Goes on if the statement fell through, and otherwise takes its jump."""
        f, before = self.frame, self.frame.assigned
        arms: list[tuple[Expr, Expr]] = []
        for kind, assigned in self.assigned.items():
            if kind != "Next":
                f.assigned = before | assigned
                value = Var(f.fresh()) if kind == "Return" else UNIT
                arms.append((make(kind, value).operands[0], f.exits(kind, value)))
        f.assigned = before | self.assigned.get("Next", before)
        if arms:
            jump = Rec(None, "%", build.switch(Var("%"), arms))
            f.code.steps.append(
                lambda rest: Op("Case", (ending, Rec(None, None, rest), jump), "on_jump:")
            )
