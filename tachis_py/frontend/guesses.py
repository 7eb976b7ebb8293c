"""Refuses a guessed type that may leave out inputs which the function tells apart from the rest.

A guessed value may be computed with, kept, passed on, and compared with values of its own kind.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence
from itertools import pairwise

from tachis_py.frontend.flows import Flows, Kind, Origin, Origins, Place, of_kind, parts
from tachis_py.frontend.gaps import between
from tachis_py.frontend.items import InputType, Parameter
from tachis_py.frontend.project import Definition, Project
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.summary import last_name

_SHAPES: dict[InputType, tuple[Kind, str]] = {
    "int": ("number", ""), "bool": ("number", ""), "float": ("fraction", ""), "str": ("text", ""),
    "list": ("number", "i"), "tuple": ("number", "i"),
}  # fmt: skip
_NODE: tuple[Kind, str] = "empty", ""  # It may be `None`, and makes no other guess look wrong.
_CHANCE = "which is used as a probability"
_UNLIKE = "which is compared with a value of another type"
_SEARCHES = ("count", "discard", "index", "remove")
_LOOKUPS = ("get", "pop", "setdefault")


def check(
    project: Project, parameters: Sequence[Parameter], definitions: Sequence[Definition]
) -> None:
    """`parameters` are those of the first definition, and the others are all that it reaches."""
    if any(parameter.guessed for parameter in parameters):
        _Uses(project, parameters, definitions).check()


class _Uses:
    def __init__(
        self, project: Project, parameters: Sequence[Parameter], definitions: Sequence[Definition]
    ) -> None:
        self._given: dict[Place, Origins] = {}
        for parameter in parameters:
            _, is_field, field = parameter.name.rpartition(".")
            place: Place = field if is_field else (definitions[0].node, parameter.name)
            kind, within = _NODE if parameter.nodes else _SHAPES[parameter.type]
            within += "i" * parameter.has_rows
            origin = Origin(kind, within, parameter if parameter.guessed else None)
            self._given[place] = self._given.get(place, frozenset()) | {origin}
        self._flows = Flows(project, definitions, self._given)
        self._guards: set[ast.AST] = set()

    def check(self) -> None:
        for source, node in self._flows.walk():
            with at(source.path, getattr(node, "lineno", 0)):
                self._check(node)

    def _check(self, node: ast.AST) -> None:
        of = self._flows.of
        match node:
            case ast.Assert(test) | ast.If(test, [ast.Raise()]):
                self._guards.update(ast.walk(test))
            case ast.Compare(left, relations, others):
                for relation, (a, b) in zip(relations, pairwise([left, *others]), strict=True):
                    if isinstance(relation, ast.In | ast.NotIn):
                        self._meets(a, parts(of(b)))
                    else:
                        self._meets(a, of(b))
                        self._meets(b, of(a))
                        self._check_flag(a, relation, b)
                        self._check_flag(b, relation, a)
            case ast.FunctionDef():
                for fraction in between(ast.Module(node.body, [])):
                    _refuse(_integers(of(fraction)), "which is tested for being a fraction")
            case ast.Subscript(base, key):
                self._meets(key, parts(of(base), "k"))
            case ast.Call(ast.Attribute(base, name), [first, *_]) if name in _SEARCHES + _LOOKUPS:
                self._meets(first, parts(of(base), "k" if name in _LOOKUPS else "i"))
            case ast.Call(callee, [value, types]) if last_name(callee) == "isinstance":
                stated = {last_name(each) for each in getattr(types, "elts", [types])}
                for origin in of(value):
                    if (nodes := origin.guess and origin.guess.nodes) and stated == {nodes.name}:
                        continue
                    kind = origin.guess.type if origin.guess and _is_whole(origin) else "int"
                    if node not in self._guards or kind not in stated:
                        _refuse([origin], "whose type is tested")
            case ast.Call(callee, given, named) if last_name(callee) == "choices":
                weights = [*given[1:], *(k.value for k in named if k.arg != "k")]
                for part in (part for each in weights for part in ast.walk(each)):
                    if isinstance(part, ast.BinOp) and isinstance(part.op, ast.Sub):
                        _refuse(_integers(of(part.right)) if _is_one(part.left) else (), _CHANCE)
            case ast.Match(subject, cases):
                for case in cases:
                    for pattern, origins in self._flows.matched(case.pattern, of(subject)):
                        self._check_pattern(pattern, origins)

    def _check_pattern(self, pattern: ast.AST, subject: Origins) -> None:
        match pattern:
            case ast.MatchValue(value):
                _compare(subject, self._flows.of(value), subject)
            case ast.MatchSingleton(value):
                _compare(subject, of_kind("none" if value is None else "other"), subject)
            case ast.MatchSequence():
                _compare(subject, of_kind("empty", "i"), subject)
            case ast.MatchClass():
                _refuse(subject, "whose type is tested")

    def _meets(self, node: ast.expr, others: Origins) -> None:
        """What a variable is also given by the program, as `best` is `None`, it may be tested for.

        That does not go for an input's own variable.
        """
        own = self._flows.of(node)
        explained = frozenset() if self._flows.place(node) in self._given else own
        _compare(own, others, explained)
        _compare(others, own, others)

    def _check_flag(self, node: ast.expr, relation: ast.cmpop, other: ast.expr) -> None:
        """A boolean is no other integer, and no other integer `is` a boolean."""
        if isinstance(other, ast.Constant) and isinstance(other.value, int):
            given = self._given.get(self._flows.place(node) or "", frozenset())
            flags = {o for o in self._flows.of(node) if o.guess and o.guess.type == "bool"}
            if not isinstance(other.value, bool):
                _refuse(flags & given, _UNLIKE)
            elif isinstance(relation, ast.Is | ast.IsNot):
                _refuse(self._flows.of(node) - flags, _UNLIKE)


def _compare(own: Origins, others: Origins, explained: Origins) -> None:
    known = {(origin.kind, origin.within) for origin in explained if not origin.guess}
    strange = {(other.kind, other.within) for other in others} - known - {("empty", "")}
    if any(other.kind == "draw" for other in others):
        _refuse(_integers(own), _CHANCE)
    elif strange:
        _refuse((o for o in own if not any(_is_alike(o, other) for other in others)), _UNLIKE)


def _is_alike(origin: Origin, other: Origin) -> bool:
    if origin.guess and origin.guess.nodes:
        return bool(origin.within or other.guess) or other.kind in ("none", "other")
    if other.kind == "empty":
        return bool(other.within) and origin.within.startswith(other.within)
    kinds = ("number", "fraction") if origin.kind == "fraction" or other.guess else ()
    is_same = origin.kind == other.kind or (origin.kind in kinds and other.kind in kinds)
    return is_same and origin.within == other.within


def _is_whole(origin: Origin) -> bool:
    """Whether it is the input itself, and not an item of it."""
    return origin.guess is not None and _SHAPES[origin.guess.type][1] == origin.within


def _is_one(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and node.value == 1


def _integers(origins: Iterable[Origin]) -> list[Origin]:
    return [origin for origin in origins if origin.kind == "number"]


def _refuse(origins: Iterable[Origin], why: str) -> None:
    guesses = {origin.guess for origin in origins if origin.guess}
    for _, name in sorted((guess.type == "int", guess.name) for guess in guesses):
        raise Refusal(f"guessing the type of `{name}`, {why},", "annotate it")
