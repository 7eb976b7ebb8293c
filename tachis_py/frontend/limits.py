"""How large a function may be. Past these, a translation would grow faster than its source."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache

from tachis_py.frontend.refusal import Refusal

LARGEST_FUNCTION = 20_000  # nodes of Python's syntax tree
DEEPEST_NESTING = 200
LONGEST_ROW = 1000
MOST_INPUTS = 100
MOST_CLASSES = 50
MOST_TEMPORARIES = 20_000  # of one function, in which the factories of dataclasses are written out


@lru_cache(maxsize=1024)
def check_size(root: ast.AST) -> None:
    pending, size = [(root, 0, 0)], 0
    while pending:
        node, depth, row = pending.pop()
        size += 1
        if depth > DEEPEST_NESTING:
            raise Refusal(f"nesting more than {DEEPEST_NESTING} deep", "split the function")
        if row >= LONGEST_ROW:
            what = f"a row of more than {LONGEST_ROW:,} items, operands or branches"
            raise Refusal(what, "split it, or make it a parameter")
        if size > LARGEST_FUNCTION:
            raise Refusal(f"a function of more than {LARGEST_FUNCTION:,} nodes", "split it")
        levels = len(getattr(node, "generators", "")) or 1  # Each clause is a loop.
        pending += [(child, depth + levels, row + place) for child, place in _children(node)]


def _children(node: ast.AST) -> Iterator[tuple[ast.AST, int]]:
    """Each child, with its place among those of its row that the translation nests."""
    for _, field in ast.iter_fields(node):
        place = 0
        for child in field if isinstance(field, list) else [field]:
            if isinstance(child, ast.AST):
                yield child, place
                place += isinstance(child, ast.If | ast.Assert) or not isinstance(child, ast.stmt)


def check_inputs(count: int) -> None:
    if count > MOST_INPUTS:
        raise Refusal(f"a function of more than {MOST_INPUTS} inputs", "gather some in a list")
