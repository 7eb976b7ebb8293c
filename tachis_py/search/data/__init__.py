"""Exploration that follows what containers hold, and linked nodes: the moves of `theories/data`."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import replace
from functools import partial

from tachis_py import BACKWARD
from tachis_py.frontend.items import Function
from tachis_py.randml import terms
from tachis_py.randml.build import subterms
from tachis_py.search.data import members
from tachis_py.search.data.calls import reached
from tachis_py.search.data.explore import DataExplorer
from tachis_py.search.data.forms import Forms
from tachis_py.search.data.indexing import OPERATIONS, constant_name
from tachis_py.search.data.kinds import Node, Row
from tachis_py.search.limits import Budget
from tachis_py.search.symbolic import syntax
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.explore import Explorer
from tachis_py.search.symbolic.graph import Graph, Picked, Ranked, Shuffled
from tachis_py.search.symbolic.policy import Policy

_LOOKS_INSIDE = {"py_choice", "py_getitem", "py_setitem", "py_delitem", "py_getattr", "py_field"}


def may_help(function: Function) -> bool:
    """Whether it looks inside a container or an object, and moves would be free."""
    return has_free_moves(function) and (
        shuffles(function) or not _LOOKS_INSIDE.isdisjoint(_constants(function))
    )


def has_free_moves(function: Function) -> bool:
    return not function.program.unknowns and function.prices not in ("all", "app")


def _constants(function: Function) -> set[str | None]:
    values = (each.value for each in function.program.definitions)
    bodies = (value.body for value in values if isinstance(value, terms.RecV))
    return {constant_name(term) for body in bodies for term in subterms(body)}


def shuffles(function: Function) -> bool:
    """The rule for a shuffle is for the models in which its draws are free."""
    return function.prices == "tick" and "py_shuffle" in _constants(function)


def writes_items(function: Function) -> bool:
    return "py_setitem" in _constants(function)


def is_used(graph: Graph) -> bool:
    """Whether it knows more than one that sees only the lengths of sequences."""
    draws = (isinstance(step, Picked | Ranked | Shuffled) for step in graph.steps())
    return bool(graph.kinds) or any(draws)


def has_trees(graph: Graph) -> bool:
    return any(isinstance(kind, Node) for kind in graph.kinds)


def has_ragged_rows(graph: Graph) -> bool:
    return any(isinstance(kind, Row) and kind.is_ragged for kind in graph.kinds)


def explorers(
    goal: Goal, budget: Budget, *, is_second: bool = False, even_rows: bool = False
) -> Callable[[], Explorer]:
    """Each that it makes knows what the earlier ones learnt.

    A second look counts members, and takes the best item so far for just the one before.
    """
    forms = Forms(_backward(goal.function), shuffles=shuffles(goal.function), is_second=is_second)
    forms.even_rows = even_rows
    calls = [*OPERATIONS, "py_choice", *members.CALLS * is_second]
    calls += ["shuffle_down_from", "seq_sort"] * forms.shuffles
    root = syntax.root(goal.function.program.entry, partial(_stops_at, calls))
    return partial(DataExplorer, replace(goal, root=root), Policy(), budget, forms)


def _backward(function: Function) -> set[int]:
    """The codes of the names of fields such as `parent`."""
    return {
        each.value.literal
        for each in function.program.definitions
        if isinstance(each.value, terms.LitV) and isinstance(each.value.literal, int)
        if each.name.removesuffix("_name").lstrip("_") in BACKWARD
    }


def _stops_at(calls: Container[str], term: terms.Expr) -> bool:
    """At these calls on sequences, and before a loop that draws nothing."""
    match term:
        case terms.Op("App", (terms.Rec(body=terms.Mark(kind="loop") as body), _)):
            return not any(isinstance(t, terms.Op) and t.operator == "Rand" for t in reached(body))
    return constant_name(term) in calls
