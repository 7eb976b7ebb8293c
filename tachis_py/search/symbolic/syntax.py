"""RandML terms, prepared for the machine: marks and names are looked through once."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Literal

from tachis_py.randml import runtime, terms

_COMPARISONS = ("LeOp", "LtOp", "EqOp")


class Syntax:
    """One node. There is one for each term, so that they compare by identity.

    `cut` says that the search may want to stop here: at a Python function, loop or
    statement, or in a `helper`, which is a recursive function of the runtime. It must stop at a
    `question` to the adversary. An exploration may ask for `other` stops of its own.
    """

    def __init__(
        self,
        term: terms.Expr,
        table: dict[int, Syntax],
        stops_at: Callable[[terms.Expr], bool] = lambda _: False,
    ) -> None:
        self._table, self._stops_at = table, stops_at
        self._whole = term  # kept alive, since the table goes by its identity
        self.cut: Literal["function", "loop", "statement", "helper", "question", "other"] | None = (
            None
        )
        self.line: int | None = None
        self.follows_binding = False
        while isinstance(term, terms.Mark):
            if self.cut in (None, "statement"):
                self.cut = term.kind
            if self.cut != "loop" or term.kind == "loop":
                self.line = term.line
            term = term.body
        self.term = term
        match term:
            case terms.Op("Load", (terms.Val(cell),)) if cell is runtime.ANSWER_CELL:
                self.cut = "question"
            case _ if self.cut in (None, "statement") and stops_at(term):
                self.cut = "other"
        self.value = _unnamed(term.value) if isinstance(term, terms.Val) else None
        self.operator: str = term.operator if isinstance(term, terms.Op) else type(term).__name__
        self.variable = term.name if isinstance(term, terms.Var) else ""
        function = self.value or term
        self.function = function if isinstance(function, terms.Rec | terms.RecV) else None
        self.is_immediate = bool(self.variable or self.value or self.function)  # in one transition

    @cached_property
    def children(self) -> tuple[Syntax, ...]:
        """The operands, the parts of a value, or a function's body."""
        if self.function:
            body = self._child(self.function.body)
            body.follows_binding = True
            if self.function.name is not None:
                inner = body
                while inner.operator == "Rec":
                    inner = inner.children[0]
                if not inner.cut and not inner.is_python:
                    inner.cut = "helper"
            return (body,)
        if isinstance(self.value, terms.DataV):
            return tuple(self._child(terms.Val(part)) for part in self.value.parts)
        return tuple(
            map(self._child, self.term.operands if isinstance(self.term, terms.Op) else ())
        )

    @cached_property
    def free(self) -> tuple[str, ...]:
        if self.value:
            return ()
        bound = (self.function.name, self.function.parameter) if self.function else ()
        inner = {name for child in self.children for name in child.free if name not in bound}
        return (self.variable,) if self.variable else tuple(sorted(inner))

    @cached_property
    def waiting_free(self) -> frozenset[str]:
        """The variables that are still needed while the first operand runs."""
        rest = self.children[1:] if self.operator in ("If", "Case") else self.children[:-1]
        return frozenset(name for child in rest for name in child.free)

    @cached_property
    def is_python(self) -> bool:
        return self.line is not None or any(child.is_python for child in self._open_children)

    @cached_property
    def draws(self) -> bool:
        return self.operator == "Rand" or any(child.draws for child in self._open_children)

    def only_compares(self, name: str) -> bool:
        """Whether each use of the variable is as an operand of a comparison."""
        if name not in self.free:
            return True
        direct = self.operator in _COMPARISONS
        return not self.variable and all(
            (direct and child.variable == name) or child.only_compares(name)
            for child in self.children
        )

    @property
    def _open_children(self) -> tuple[Syntax, ...]:
        return () if self.value else self.children

    def _child(self, term: terms.Expr) -> Syntax:
        # Every mention of a constant has a `Val` of its own.
        key = id(_unnamed(term.value) if isinstance(term, terms.Val) else term)
        if key not in self._table:
            self._table[key] = Syntax(term, self._table, self._stops_at)
        return self._table[key]


def root(entry: terms.Value, stops_at: Callable[[terms.Expr], bool] = lambda _: False) -> Syntax:
    """The expression that addresses refer to: `claim_root` in `theories/auto/checker.v`."""
    return Syntax(terms.Op("App", (terms.Val(entry), terms.Val(terms.LitV(None)))), {}, stops_at)


def _unnamed(value: terms.Value) -> terms.LitV | terms.RecV | terms.DataV:
    while isinstance(value, terms.Named):
        value = value.value
    return value
