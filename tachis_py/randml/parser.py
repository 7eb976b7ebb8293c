"""Reads the RandML notation in which the runtime of `theories/python` is written.

It follows Coq's precedence levels. A test has Coq confirm each result by reflexivity.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import get_args

from tachis_py.randml import build
from tachis_py.randml.build import UNIT, lam, lit, op
from tachis_py.randml.terms import Binder, Expr, Op, Operator, Var

# What a name means: how many arguments it takes, and the term that it makes of them.
Meaning = tuple[int, Callable[[Sequence[Expr]], Expr]]

_TOKEN = re.compile(r'"[^"]*"|#\(-?\d*\)|#\w+|`\w+`|[\w?]+:(?!=)|\w+|:=|=>|<-|<>|;;|&&|\|\||\S')
_OPERATORS = {name: name for group in get_args(Operator) for name in get_args(group)}
_ARITIES = {"Pair": 2, "Fst": 1, "Snd": 1, "InjL": 1, "InjR": 1, "Rand": 1}
_CLOSERS = {")", ",", "|", "=>", "in", "then", "else", "with", "end", ""}

# The level of each operator, that of its right operand, and its meaning.
_INFIX: dict[str, tuple[int, int, Callable[[Expr, Expr], Expr]]] = {
    "`div`": (35, 34, lambda a, b: op("DivOp", a, b)),
    "`mod`": (35, 34, lambda a, b: op("ModOp", a, b)),
    "*": (40, 39, lambda a, b: op("MultOp", a, b)),
    "&&": (40, 39, lambda a, b: op("If", a, b, lit(False))),
    "+": (50, 49, lambda a, b: op("PlusOp", a, b)),
    "-": (50, 49, lambda a, b: op("MinusOp", a, b)),
    "||": (50, 49, lambda a, b: op("If", a, lit(True), b)),
    "=": (70, 69, lambda a, b: op("EqOp", a, b)),
    "≠": (70, 69, lambda a, b: op("NegOp", op("EqOp", a, b))),
    "<": (70, 69, lambda a, b: op("LtOp", a, b)),
    "≤": (70, 69, lambda a, b: op("LeOp", a, b)),
    "<-": (80, 79, lambda a, b: op("Store", a, b)),
    ";;": (100, 200, lambda a, b: build.let(None, a, b)),
}


def parse(text: str, meaning: Callable[[str], Meaning]) -> Expr:
    parser = _Parser(text, meaning)
    term = parser.term()
    parser.expect("")
    return term


class _Parser:
    def __init__(self, text: str, meaning: Callable[[str], Meaning]) -> None:
        self.tokens: list[str] = ["", *reversed(_TOKEN.findall(text))]
        self.meaning = meaning

    def accept(self, token: str) -> bool:
        if found := self.tokens[-1] == token:
            self.tokens.pop()
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise ValueError(f"expected {token!r} before {' '.join(self.tokens[:-8:-1])!r}")

    def before(self, closer: str) -> Expr:
        term = self.term()
        self.expect(closer)
        return term

    def binders(self, closer: str) -> list[Binder]:
        names: list[Binder] = []
        while not self.accept(closer):
            names.append(None if self.accept("<>") else self.tokens.pop().strip('"'))
        return names

    def term(self, level: int = 200) -> Expr:
        left = self.prefixed()
        while self.tokens[-1] in _INFIX and _INFIX[self.tokens[-1]][0] <= level:
            _, right_level, combine = _INFIX[self.tokens.pop()]
            left = combine(left, self.term(right_level))
        return left

    def prefixed(self) -> Expr:
        match token := self.tokens.pop():
            case "λ:":
                return lam(self.binders(","), self.term())
            case "rec:":
                name, *parameters = self.binders(":=")
                return lam(parameters, self.term(), name)
            case "let:":
                return build.let(self.binders(":=")[0], self.before("in"), self.term())
            case "let?:":
                names, bound = self.binders(":="), self.before("in")
                return op("Case", bound, lam(names, self.term()), self.meaning("py_raise")[1](()))
            case "if:":
                return op("If", self.before("then"), self.before("else"), self.term())
            case "~":
                return op("NegOp", self.term(75))
            case "-":
                return op("MinusUnOp", self.term(35))
        self.tokens.append(token)
        term = self.atom()
        while self.tokens[-1] not in _CLOSERS and self.tokens[-1] not in _INFIX:
            term = op("App", term, self.atom())
        return term

    def atom(self) -> Expr:
        match token := self.tokens.pop():
            case "(":
                term = self.term()
                while self.accept(","):
                    term = op("Pair", term, self.term())
                self.expect(")")
                return term
            case "!":
                return op("Load", self.atom())
            case "ref":
                return build.ref(self.atom())
            case "match:":
                return op("Case", self.before("with"), self.branch("|"), self.branch("end"))
            case "switch:":
                return self.switch()
            case "#()" | "#true" | "#false":
                return lit(None if token == "#()" else token == "#true")
            case "Stuck":
                return build.STUCK
            case "NONE":
                return op("InjL", UNIT)
            case "SOME":
                return op("InjR", self.atom())
            case "UnOp" | "BinOp":
                operator, count = _OPERATORS[self.tokens.pop()], 1 + (token == "BinOp")
                return Op(operator, tuple(self.atom() for _ in range(count)))
        if token.startswith('"'):
            return Var(token.strip('"'))
        if token.startswith("#"):
            return lit(int(token.strip("#()")))
        if token in _ARITIES:
            return Op(_OPERATORS[token], tuple(self.atom() for _ in range(_ARITIES[token])))
        count, make = self.meaning(token)
        return make([self.atom() for _ in range(count)])

    def branch(self, closer: str) -> Expr:
        self.tokens.pop()
        return lam(self.binders("=>"), self.before(closer))

    def switch(self) -> Expr:
        subject, arms = self.before("with"), list[tuple[Expr, Expr]]()
        while not self.accept("end"):
            self.accept("|")
            if self.accept("_"):
                self.expect("=>")
                return build.switch(subject, arms, self.before("end"))
            arms.append((self.before("=>"), self.term()))
        return build.switch(subject, arms)
