"""What the coarse translation of one function has met so far, and all that it leaves out."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from tachis_py import Model
from tachis_py.frontend import limits
from tachis_py.frontend.coarse.members import Members
from tachis_py.frontend.coarse.names import Names
from tachis_py.frontend.coarse.plan import Plan
from tachis_py.frontend.items import Obstacle
from tachis_py.frontend.project import Class, Definition, Entity
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.translate.linker import Linker
from tachis_py.frontend.translate.scopes import Variable
from tachis_py.randml.build import lit, op
from tachis_py.randml.terms import Expr, LitV, Rec, Val, Var

GLOBALS = "%globals"  # holds the globals that are inputs
_SPELLING = str.maketrans('"', "'", " ")


@dataclass(frozen=True)
class Request:
    """`count` and `outside` are those of `spec`."""

    names: Names
    members: Members
    definition: Definition
    model: Model
    count: str | None
    outside: tuple[str, ...]

    @property
    def counts_steps(self) -> bool:
        return self.model == "steps" and not self.count

    def counts(self, callee: ast.expr) -> bool:
        """Whatever the spaces and the quotes, and before private names were mangled."""
        if self.count is None:
            return False
        written = ast.unparse(callee)
        forms = written, re.sub(r"\b_[^\W_]\w*?(?=__\w)", "", written)
        return self.count.translate(_SPELLING) in (each.translate(_SPELLING) for each in forms)


class Variant(NamedTuple):
    """One translation of a function. It `is_guarded` if it may be called within a `try`, and
    `is_loading` if it is called as a module loads. A class method has one for each `cls`.
    """

    definition: Definition
    is_guarded: bool
    is_loading: bool
    cls: Class | None


class CalleeRefusal(Refusal):
    """A refusal within a function other than the one under analysis."""

    def __init__(self, refusal: Refusal, definition: Definition) -> None:
        super().__init__(refusal.construct, refusal.advice)
        self.place, self.definition = refusal.place, definition


class CoarseLinker(Linker):
    """`consumed` are the lazy expressions that run to their end at once, and `closed` the value of
    each `let` that needs no binding. `obstacles` are the places that are stuck. `limits` has the
    variable for each limit's name, and every function takes the `shared` variables first.
    """

    def __init__(self, request: Request, plan: Plan) -> None:
        self.request, self.plan = request, plan
        self.names, self.infers = request.names, request.names.infers
        self.has_try, self.lends = False, self.infers and plan.lends
        self.expects_misuse = False
        shapes = [
            p for each in (*plan.inputs.values(), *plan.globals.values()) for p in each.parts()
        ]
        self.fields = {*plan.fields, *(name for shape in shapes for name in shape.fields)}
        self.has_guess = any(shape.guessed for shape in shapes)
        self.has_defaulting = any("defaultdict" in shape.type for shape in shapes)
        self.has_table = bool(plan.tables) or any("[" in shape.type for shape in shapes)
        self.has_foreign_input = any(shape.type == "object" and not shape.cls for shape in shapes)
        names = dict.fromkeys(plan.limits.values() if self.infers else ())
        self.limits = {name: f"%most{number}" for number, name in enumerate(names)}
        self.shared = [GLOBALS] * bool(plan.globals) + list(self.limits.values())
        self._variants: dict[Variant, str] = {}
        self._texts: dict[str, int] = {}
        super().__init__(request.names.project, request.model)

    def restart(self) -> None:
        super().restart()
        self._wanted: list[Variant] = []
        self.outside: dict[str, None] = {}
        self.obstacles: list[Obstacle] = []
        self.loops: list[tuple[int, str]] = []
        self.consumed: set[ast.AST] = set()
        self.closed: dict[Variable, Expr | None] = {}

    @property
    def counted(self) -> str:
        """What is counted: a model, or `calls`."""
        return "calls" if self.request.count else self.model

    def variant(self, variant: Variant) -> Expr:
        """Stands for the code of a function until `program` fills it in."""
        if variant not in self._variants:
            self._variants[variant] = self._fresh(f"{variant.definition.name}_code")
        self._wanted.append(variant)
        return Var(f"@{self._variants[variant]}")

    def translate_variants(self, code: Callable[[Variant], Rec]) -> None:
        for variant in self._wanted:  # It grows as calls are found.
            if (name := f"@{self._variants[variant]}") not in self._bodies:
                definition = variant.definition
                try:
                    with at(definition.source.path, definition.node.lineno):
                        limits.check_size(definition.node)
                        self._bodies[name] = code(variant)
                except Refusal as refusal:
                    if definition == self.request.definition:
                        raise
                    raise CalleeRefusal(refusal, definition) from None

    def is_left_out(self, definition: Definition) -> bool:
        names = {definition.name, definition.node.name, definition.name.partition(".")[0]}
        is_named = not names.isdisjoint(self.request.outside)
        is_callee = definition != self.request.definition
        return is_callee and (is_named or (self.infers and definition in self.plan.left_out))

    def may_hasten(self, node: object) -> bool:
        """Whether something lazy that is kept may be taken to run to its end where it is made."""
        return self.infers and node not in self.plan.disturbed

    def obstacle(self, message: str, lost: str | None = None) -> Expr:
        """A term that is stuck, so that there is no theorem if a run can reach it."""
        what, advice = message.rsplit("\n", 1)
        if (obstacle := Obstacle(what, advice, lost)) not in self.obstacles:
            self.obstacles.append(obstacle)
        return op("Fst", lit(self.obstacles.index(obstacle)))

    def note_try(self) -> None:
        self.is_stale |= not self.has_try
        self.has_try = True

    def note_misuse(self) -> None:
        self.is_stale |= not self.expects_misuse
        self.expects_misuse = True

    def note_defaulting(self) -> None:
        self.is_stale |= not self.has_defaulting
        self.has_defaulting = True

    def text_code(self, text: str) -> Expr:
        return lit(self._texts.setdefault(text, len(self._texts) + 1))

    def class_value(self, cls: Class) -> Expr:
        if cls not in self._classes:
            code = LitV(len(self._classes) + 1)
            self._classes[cls] = self._constant(f"{cls.node.name}_class", code)
            self.is_stale |= self._used_classes
        return Val(self._classes[cls])

    def check_exception(self, lineage: list[Entity]) -> None:
        """Any class will do, since all but the class of an exception is unknown."""
