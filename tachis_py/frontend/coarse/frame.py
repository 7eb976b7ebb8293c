"""The state of the coarse translation within one function, and what every construct needs."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial

from tachis_py.frontend.coarse.linker import CoarseLinker
from tachis_py.frontend.coarse.names import CHANGING
from tachis_py.frontend.project import Assigned, Entity, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Bool, Int, Term, Value
from tachis_py.randml.build import UNIT, any_of, lit, op
from tachis_py.randml.runtime import call, constant, make
from tachis_py.randml.terms import Expr, Mark, Op, Val


def unknown() -> Term:
    return Value(call("co_Unknown"))


def is_unknown(term: Term) -> bool:
    value = term.expr if isinstance(term, Value) else None
    return isinstance(value, Val) and value.value is constant("co_Unknown")


def is_closed(term: Term) -> bool:
    """Whether it is a number or a constant, in which there is nothing to escape."""

    def closed(expr: Expr) -> bool:
        if isinstance(expr, Op) and expr.operator in ("InjL", "InjR", "Pair"):
            return all(map(closed, expr.operands))
        return isinstance(expr, Val)

    return isinstance(term, Int | Bool) or closed(term.value)


def choice() -> Expr:
    return call("co_choose", UNIT)


def _may_raise(rest: Expr) -> Expr:
    return op("If", choice(), rest, make("Raise", call("co_Outside")))


@dataclass
class Scope(Frame):
    """It `is_guarded` if a handler may see what is raised here. It `is_loading` if it runs as a
    module loads: then it costs nothing, and may have been changed since by earlier calls.
    """

    linker: CoarseLinker
    is_guarded: bool = False
    is_loading: bool = False

    @property
    def is_model(self) -> bool:
        return self.linker.names.is_model(self.source)

    def tracks(self, name: str) -> bool:
        return self.is_model or (self.definition, name) in self.linker.plan.variables

    def needs(self, node: ast.AST) -> bool:
        return self.is_model or node in self.linker.plan.expressions

    def resolve(self, node: ast.expr) -> Entity | None:
        match node:
            case ast.Name(name) if name in self.locals:
                return self.locals[name].alias
            case ast.Name(name) if self.is_loading and self._is_rebound(name):
                return Assigned(self.source, name, CHANGING)
            case ast.Name(name):
                return self.linker.names.lookup(self.source, name)
            case ast.Attribute(base, name) if entity := self.resolve(base):
                return self.linker.names.attribute(entity, name)
        return None

    def _is_rebound(self, name: str) -> bool:
        if self.is_model:
            return False
        meanings = self.linker.project.modules.summary(self.source).bindings.get(name, [])
        return any(each != meanings[0] or each[0] != "@" for each in meanings[1:])

    def count_step(self) -> None:
        if self.linker.counted == "steps" and not (self.is_model or self.is_loading):
            self.do(op("Tick", lit(1)))

    def count_call(self, callee: ast.expr) -> None:
        if self.linker.request.counts(callee) and not self.is_model:
            self.do(op("Tick", lit(1)))

    def choose(
        self, condition: Expr, then: Callable[[], Term], otherwise: Callable[[], Term]
    ) -> Term:
        terms: list[Term] = []

        def noted(branch: Callable[[], Term]) -> Term:
            terms.append(branch())
            return terms[-1]

        chosen = super().choose(condition, partial(noted, then), partial(noted, otherwise))
        return unknown() if all(map(is_unknown, terms)) else chosen

    def fixed(self, term: Term) -> Term:
        return term if isinstance(term, Value) and is_closed(term) else super().fixed(term)

    def run(self, name: str, *arguments: Term | Expr) -> Term:
        """The value of a function of the runtime, which is called now."""
        return Value(self.fix(call(name, *map(_expr, arguments))))

    def effect(self, name: str, *arguments: Term | Expr) -> None:
        self.do(call(name, *map(_expr, arguments)))

    def outcome(self, name: str, *arguments: Term | Expr) -> Term:
        """The same as `run`, for one that may raise."""
        return Value(self.attempt(call(name, *map(_expr, arguments))))

    def escape(self, *terms: Term, how: str = "co_escape") -> Term:
        """Stops following these values. Gives the unknown value, which stands for any of them."""
        for term in terms:
            if not is_closed(term):
                self.effect(how, term)
        return unknown()

    def held(self, term: Term) -> Term:
        """It goes into a tuple or a field, where a library that is lent those may see a draw."""
        term = self.fixed(term)
        if self.linker.lends:
            self.escape(term, how="co_lend")
        return term

    def read(self, *terms: Term) -> Term:
        """An operation that is not followed, which looks at these values and keeps none."""
        self.escape(*terms, how="co_read")
        self.may_raise()
        return unknown()

    def may_raise(self) -> None:
        """Where no handler can see it, an exception only cuts a run short, so none is raised."""
        steps = (s for s in reversed(self.code.steps) if getattr(s, "func", None) is not Mark)
        if self.is_guarded and next(steps, None) is not _may_raise:
            self.code.raises = True
            self.code.steps.append(_may_raise)

    def may_misfire(self) -> None:
        """Where a handler expects an error of type or name, any operation may have one."""
        if self.linker.expects_misuse:
            self.may_raise()

    def unless_exact(self, result: Term) -> Term:
        """The result of an operation, which may have raised instead unless it is a known number.

        All that is known of a container is its size, which does not show that making it went well.
        """
        if self.is_guarded:
            result = self.fixed(result)
            tests = (call(test, result.value) for test in ("co_is_unknown", "co_is_container"))
            self.choose(any_of(tests), self.read, unknown)
        return result

    def perhaps_raise(self, exception: str) -> None:
        self.outcome("co_may_raise", self.linker.exception(External(f"builtins.{exception}")))

    def assume(self, template: str, subject: str, advice: str) -> None:
        """What inference may assume, and says that it does. A claim is refused."""
        if not self.linker.infers:
            raise Refusal(f"{subject}, where the rest has no exact translation,", advice)
        self.linker.project.assume(template, subject)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        outer, self.is_guarded = self.is_guarded, True
        self.linker.note_try()
        try:
            yield
        finally:
            self.is_guarded = outer


def _expr(argument: Term | Expr) -> Expr:
    return argument.value if isinstance(argument, Term) else argument


@lru_cache(maxsize=1 << 14)
def text(node: ast.AST) -> str:
    """An expression, cut short for a message."""
    whole = ast.unparse(node)
    return whole if len(whole) <= 60 else f"{whole[:57]}..."
