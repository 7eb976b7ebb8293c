"""What a coarse translation follows. Every plan gives a true theorem: a poor one, a weak bound."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from tachis_py.frontend.project import Class, Definition

CONTENTS = "%items"  # the field of an `object` that stands for what a loop over it gives


@dataclass(frozen=True)
class Shape:
    """The type that an input is taken to have, as the report shows it: see `items.quantities`.

    An `object` has `fields`, and is an instance of just `cls` if it has one.
    """

    type: str
    guessed: bool = False
    cls: Class | None = None
    fields: Mapping[str, Shape] = field(default_factory=dict)

    def parts(self) -> list[Shape]:
        return [self, *(part for inner in self.fields.values() for part in inner.parts())]


@dataclass(frozen=True)
class Plan:
    """Inputs, variables, fields and expressions that are not listed are unknown.

    Each real draw among the `cells` is made at once, as one of so many equal parts of its range,
    and arithmetic on it is followed.

    `tuples` keep their items, and `tables` the sizes of their rows.
    `rounded` are calls such as `int(n / 2)` that are followed, and
    `plain` are the calls to methods that seem to be those of built-in containers.
    The callees that are `followed` are stuck if they turn out to be outside
    code, and so need not be listed as that. `blame` says, for a message, where what a loop depends
    on comes from. Generators that are `disturbed` are not taken to run where they are made.

    The others leave code out, and only inference may use them. Functions that are `left_out` are
    outside code. If it `releases`, so is whatever code of the user's escapes. If it `lends`,
    libraries and the `harmless` functions are taken to leave alone what is followed. An expression
    may have one of the `limits`: an input by that name, which bounds its length, or its value if it
    is among the `counts`, or the rounds of the `while` loop whose test it is.
    """

    inputs: Mapping[str, Shape]
    globals: Mapping[str, Shape]
    variables: Set[tuple[Definition, str]]
    fields: Set[str]
    expressions: Set[ast.AST]
    tuples: Set[ast.AST]
    tables: Set[ast.AST]
    rounded: Set[ast.AST]
    plain: Set[ast.AST]
    followed: Set[str]
    blame: Mapping[ast.AST, str]
    disturbed: Set[ast.AST]
    left_out: Set[Definition] = frozenset()
    harmless: Set[Definition] = frozenset()
    limits: Mapping[ast.expr, str] = field(default_factory=dict)
    counts: Set[ast.expr] = frozenset()
    cells: Mapping[ast.AST, int] = field(default_factory=dict)
    releases: bool = False
    lends: bool = False
