"""Finds the values for which a function has a path that no integer takes, and a fraction does."""

from __future__ import annotations

import ast
from itertools import pairwise
from typing import NamedTuple, TypeAlias


class _Less(NamedTuple):
    """`low + offset < high`, by the text of each side. That of a constant is empty."""

    low: str
    offset: float
    high: str


_Known: TypeAlias = dict[_Less, list[ast.expr]]
_JUMPS = ast.Break | ast.Continue | ast.Raise | ast.Return


def between(function: ast.AST) -> list[ast.expr]:
    """What some path tests for being strictly between an integer and the next, or against itself
    rounded.
    """
    paths = _Paths()
    paths.visit(function, {})
    return paths.found


class _Paths:
    def __init__(self) -> None:
        self.found: list[ast.expr] = []

    def visit(self, node: ast.AST, known: _Known) -> _Known | None:
        """What is still known after it, or None if nothing comes after it."""
        match node:
            case ast.If(test, body, orelse):
                ends = map(self._block, (body, orelse), self._split(test, known))
                if reached := [end for end in ends if end is not None]:
                    return {
                        fact: nodes for fact, nodes in reached[0].items() if fact in reached[-1]
                    }
                return None
            case ast.Assert(test):
                return self._split(test, known)[0]
            case ast.While(test, body, orelse):
                yes, no = self._split(test, known := _despite(node, known))
                self._block(body, yes)
                self._block(orelse, no)
                has_break = any(isinstance(part, ast.Break) for part in ast.walk(node))
                return known if has_break else no
            case ast.IfExp(test, then, otherwise):
                for branch, given in zip((then, otherwise), self._split(test, known), strict=True):
                    self.visit(branch, given)
            case ast.BoolOp() | ast.Compare():
                self._split(node, known)
            case _:
                inner = _despite(node, known) if hasattr(node, "body") else known
                for _, part in ast.iter_fields(node):
                    self._block(part if isinstance(part, list) else [part], inner)
        if isinstance(node, _JUMPS):
            return None
        return _despite(node, known) if isinstance(node, ast.stmt) else known

    def _block(self, nodes: list[ast.stmt], known: _Known) -> _Known | None:
        for node in nodes:
            if (after := self.visit(node, known) if isinstance(node, ast.AST) else known) is None:
                return None
            known = after
        return known

    def _split(self, test: ast.expr, known: _Known) -> tuple[_Known, _Known]:
        """What is known where it holds, and where it does not."""
        match test:
            case ast.UnaryOp(ast.Not(), inner):
                return self._split(inner, known)[::-1]
            case ast.BoolOp(connective, parts):
                onward, is_or = known, isinstance(connective, ast.Or)
                for part in parts:
                    onward = self._split(part, onward)[is_or]
                return (known, onward) if is_or else (onward, known)
            case ast.Compare(left, orders, others):
                for operand in (left, *others):
                    self.visit(operand, known)
                yes = known
                for order, (a, b) in zip(orders, pairwise([left, *others]), strict=True):
                    yes, no = self._related(a, order, b, yes)
                return yes, known if orders[1:] else no
        self.visit(test, known)
        return known, known

    def _related(
        self, a: ast.expr, order: ast.cmpop, b: ast.expr, known: _Known
    ) -> tuple[_Known, _Known]:
        for plain, other in ((a, b), (b, a)):
            if isinstance(other, ast.Call | ast.BinOp):
                text = ast.unparse(plain)
                rounded = (f"{f}({text})" for f in ("int", "round", "math.floor", "math.ceil"))
                self.found += [plain] * (ast.unparse(other) in (*rounded, f"{text} // 1"))
        if not isinstance(order, ast.Lt | ast.GtE | ast.Gt | ast.LtE):
            return known, known
        (low, m), (high, n) = map(
            _shifted, (a, b) if isinstance(order, ast.Lt | ast.GtE) else (b, a)
        )
        fact = _Less(low, m - n, high)
        if opposite := known.get(_Less(high, -1 - fact.offset, low)):
            self.found += [a, b, *opposite]
        strictly = known | {fact: [a, b]}
        return (strictly, known) if isinstance(order, ast.Lt | ast.Gt) else (known, strictly)


def _shifted(node: ast.expr) -> tuple[str, float]:
    """The text of a sum without its last constant, and that constant."""
    match node:
        case ast.Constant(int() | float() as value):
            return "", value
        case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as value)):
            return "", -value
        case ast.BinOp(rest, ast.Add() | ast.Sub() as sign, ast.Constant(int() as value)):
            return ast.unparse(rest), value if isinstance(sign, ast.Add) else -value
    return ast.unparse(node), 0


def _despite(node: ast.AST, known: _Known) -> _Known:
    """The facts about what it does not assign."""
    parts = ast.walk(node) if known else ()
    stored = {ast.unparse(p) for p in parts if isinstance(getattr(p, "ctx", None), ast.Store)}
    return {
        fact: sides
        for fact, sides in known.items()
        if not stored or stored.isdisjoint(ast.unparse(p) for side in sides for p in ast.walk(side))
    }
