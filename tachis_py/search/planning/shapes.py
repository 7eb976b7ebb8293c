"""The types that inputs are taken to have: as annotated, or guessed as far as the cost needs."""

from __future__ import annotations

import ast
from dataclasses import dataclass, replace
from functools import cache

from tachis_py.frontend.coarse import members
from tachis_py.frontend.coarse.arguments import defaults
from tachis_py.frontend.coarse.linker import Request
from tachis_py.frontend.coarse.plan import CONTENTS, Shape
from tachis_py.frontend.project import Assigned, Class, Definition, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import Source
from tachis_py.search.planning.slots import ITEM, Slot

DEEPEST = 4  # fields within fields
_NUMBERS = ("int", "bool", "float")
_SIZED = ("list", "tuple", "str", "bytes", "dict", "defaultdict", "set", "frozenset", "deque")
_ROWS = ("list", "tuple", "str", "set", "dict")
_NAMED = {
    **{name: name for name in (*_NUMBERS, *_SIZED)},
    **{name.title(): name for name in ("list", "tuple", "dict", "set", "deque")},
    "FrozenSet": "frozenset", "DefaultDict": "defaultdict", "Counter": "defaultdict",
    "OrderedDict": "dict", "Callable": "callable", "Random": "Random", "SystemRandom": "Random",
}  # fmt: skip
# What a value of one of these abstract types is guessed to be.
_ABSTRACT = {
    **dict.fromkeys(["Collection", "Iterable", "MutableSequence", "Sequence"], "list"),
    **dict.fromkeys(["Mapping", "MutableMapping"], "dict"),
    **dict.fromkeys(["AbstractSet", "MutableSet"], "set"),
}
_DISPLAYS = {
    ast.List: "list", ast.ListComp: "list", ast.Tuple: "tuple", ast.Dict: "dict",
    ast.DictComp: "dict", ast.Set: "set", ast.SetComp: "set", ast.JoinedStr: "str",
}  # fmt: skip


_Assignment = ast.Assign | ast.AnnAssign


@dataclass(frozen=True)
class Stated:
    """What the text says of a type. `other` is one that is none of ours; "" is no type at all."""

    type: str | Class = ""
    rows: str = ""
    is_optional: bool = False
    is_guess: bool = True


class Shapes:
    def __init__(self, request: Request, *, is_bare: bool = False) -> None:
        """If it `is_bare`, nothing is followed of a node whose links are walked."""
        self._request, self._project, self._is_bare = request, request.names.project, is_bare
        self._of_field = cache(self._stated_field)

    def annotated(self, source: Source, node: ast.expr | None, depth: int = 0) -> Stated:
        match node:
            case None:
                return Stated()
            case ast.Constant(str(text)):
                try:
                    return self.annotated(source, ast.parse(text.strip(), mode="eval").body, depth)
                except (SyntaxError, ValueError):
                    return Stated()
            case ast.Constant(None):
                return Stated(is_optional=True)
            case ast.BinOp(left, ast.BitOr(), right):
                return self._union(source, [left, right], depth)
            case ast.Subscript(base, inner):
                parts = list(inner.elts) if isinstance(inner, ast.Tuple) else [inner]
                name = ast.unparse(base).rpartition(".")[2]
                if name in ("Optional", "Union"):
                    return self._union(
                        source, parts + [ast.Constant(None)] * (name == "Optional"), depth
                    )
                if name in ("Annotated", "Final", "ClassVar"):
                    return self.annotated(source, parts[0], depth)
                whole = self.annotated(source, base, depth)
                rows = self.annotated(source, parts[-1 if whole.type == "dict" else 0], depth)
                kind = rows.type if isinstance(rows.type, str) and not rows.is_optional else "other"
                return replace(
                    whole,
                    rows=kind,
                    is_guess=whole.is_guess or bool(kind in _ROWS and rows.is_guess),
                )
        entity = self._project.try_resolve(source, node)
        if isinstance(entity, Class):
            return Stated(entity, is_guess=False)
        if (
            isinstance(entity, Assigned)
            and depth < DEEPEST
            and not isinstance(entity.value, ast.Call)
        ):
            return self.annotated(entity.source, entity.value, depth + 1)
        name = (entity.name if isinstance(entity, External) else ast.unparse(node)).rpartition(".")[
            2
        ]
        if name in _NAMED:
            return Stated(_NAMED[name], is_guess=False)
        is_vague = name in ("Any", "object") or isinstance(entity, Assigned)
        return Stated(_ABSTRACT.get(name, "" if is_vague else "other"))

    def _union(self, source: Source, nodes: list[ast.expr], depth: int) -> Stated:
        options = [self.annotated(source, node, depth) for node in nodes]
        is_optional = any(each.is_optional for each in options)
        typed = [each for each in options if each.type]
        return replace(typed[0] if len(typed) == 1 else Stated(), is_optional=is_optional)

    def of_value(self, source: Source, node: ast.expr | None) -> Stated:
        """The type of a default, or of what a field is first given."""
        match node:
            case ast.Constant(None):
                return Stated(is_optional=True)
            case ast.Constant(value):
                return Stated(_NAMED.get(type(value).__name__, "other"))
            case ast.UnaryOp(_, inner) | ast.BinOp(ast.List() as inner):
                return self.of_value(source, inner)
            case ast.Call(callee):
                found = self.annotated(source, callee)
                return Stated(found.type if found.type != "other" else "")
            case ast.Name() | ast.Attribute():
                entity = self._project.try_resolve(source, node)
                if isinstance(entity, Assigned) and not isinstance(
                    entity.value, ast.Name | ast.Attribute
                ):
                    return self.of_value(entity.source, entity.value)
        return Stated(_DISPLAYS.get(type(node), ""))

    def of_parameter(self, definition: Definition, name: str) -> Stated:
        signature = definition.node.args
        if signature.vararg and signature.vararg.arg == name:
            return Stated("tuple", is_guess=False)
        positional = signature.posonlyargs + signature.args
        each = next((each for each in positional + signature.kwonlyargs if each.arg == name), None)
        if each is None:
            return Stated()
        stated = self.annotated(definition.source, each.annotation)
        default = self.of_value(definition.source, defaults(signature).get(name))
        is_optional = stated.is_optional or default.is_optional
        return replace(stated if stated.type else default, is_optional=is_optional)

    def _stated_field(self, cls: Class, name: str) -> Stated:
        found = [
            stated
            for owner in self._request.members.ancestors(cls)
            for method, node in _assignments(owner).get(name, [])
            for stated in self._assigned(owner.source, method, node)
        ]
        typed = sorted((each for each in found if each.type), key=lambda each: each.is_guess)
        return replace(
            typed[0] if typed else Stated(), is_optional=any(each.is_optional for each in found)
        )

    def _assigned(
        self, source: Source, method: Definition | None, node: _Assignment
    ) -> list[Stated]:
        stated = self.annotated(source, getattr(node, "annotation", None))
        if (
            method
            and isinstance(node.value, ast.Name)
            and (given := self.of_parameter(method, node.value.id)) != Stated()
        ):
            return [stated, given]
        return [stated, self.of_value(source, node.value)]

    def class_of(self, stated: Stated) -> Class | None:
        """The class of the user's whose instances are worth taking an input for."""
        if not isinstance(cls := stated.type, Class) or stated.is_optional:
            return None
        try:
            table = self._request.members
            bases = [*map(str, table.lineage(cls)[1:]), *map(ast.unparse, cls.node.bases)]
        except Refusal:
            return None
        return None if any(b.startswith(("enum.", "Protocol", "TypedDict")) for b in bases) else cls

    def mark(self, slot: Slot, stated: Stated, depth: int = 0) -> None:
        """Tells the analysis the classes of an input and of those of its fields that are used."""
        if (cls := self.class_of(stated)) and depth < DEEPEST:
            if cls not in slot.root.classes:
                slot.root.classes.append(cls)
                Slot.changes += 1
            for name, part in list(slot.root.parts.items()):
                if name.isidentifier():
                    self.mark(part, self._of_field(cls, name), depth + 1)
        if stated.type in _SIZED:
            slot.hint("built in")
        if stated.type == "Random":
            slot.hint("generator")

    def shape(self, slot: Slot, stated: Stated, depth: int = 0) -> Shape | None:
        """None if the cost needs nothing of it that can be an input."""
        slot = slot.root
        is_walked = self._is_bare and any(part.root is slot for part in slot.parts.values())
        if not slot.demands or depth > DEEPEST or is_walked:
            return None
        cls, kind = self.class_of(stated), self._type(slot, stated)
        is_optional = stated.is_optional or ("None" in slot.hints and stated.is_guess)
        if kind and not cls:
            slot.hint({"callable": "code", "Random": "generator"}.get(kind, "built in"))
            return Shape(kind + " | None" * is_optional, stated.is_guess or not stated.type)
        if stated.type in (*_NUMBERS, "str", "bytes") or (stated.is_optional and depth == 0):
            return None
        fields = {}
        for name, part in slot.parts.items():
            member = cls and self._request.members.find(cls, name)
            if name[0] in "@(" or name == ITEM or isinstance(member, Definition):
                continue
            if name[0] == "[" and (cls or (part.wants("size") and name[1] not in "'\"")):
                continue
            inner = self.shape(part, self._of_field(cls, name) if cls else Stated(), depth + 1)
            if inner and not (isinstance(member, members.Value) and self._is_constant(cls, name)):
                fields[name] = inner
        if slot.wants("size") and not cls and not is_optional:
            fields[CONTENTS] = Shape("Collection", True)
        return Shape("object", cls=cls, fields=fields) if cls or fields else None

    def _is_constant(self, cls: Class | None, name: str) -> bool:
        assert cls
        found = self._request.members.find(cls, name)
        try:
            self._project.check_member(cls, name, on_input=True)
        except Refusal:
            return False
        if self._request.members.is_default(cls, name):
            return False
        return isinstance(found, members.Value) and isinstance(found.node, ast.Constant)

    def _type(self, slot: Slot, stated: Stated) -> str | None:
        """For anything but an object."""
        kind = stated.type if isinstance(stated.type, str) else "other"
        has_fields = any(name.isidentifier() and part.wants() for name, part in slot.parts.items())
        has_keys = any(
            name[:2] in ("['", '["') and part.wants() for name, part in slot.parts.items()
        )
        has_places = any(
            name[0] == "[" and name != ITEM and part.wants("count", "number")
            for name, part in slot.parts.items()
        )
        if slot.wants("call"):
            return "callable"
        if slot.wants("draws"):
            return "Random" if kind in ("", "Random") else None
        if has_fields or has_keys or (has_places and not slot.wants("size")):
            return None
        if kind in ("", "int") and stated.is_guess and "fraction" in slot.hints:
            kind = kind if slot.wants("count", "size") else "float"
        if kind in _NUMBERS:
            return kind if slot.demands - {"size", "fields", "word"} else None
        if slot.wants("size") or (kind in _SIZED and slot.wants("truth", "word")):
            usual = "dict" if "keyed" in slot.hints and slot.wants("rows") else "list"
            kind = kind or next((h for h in ("dict", "set", "str") if h in slot.hints), usual)
            rows = stated.rows or "list"
            has_rows = slot.wants("rows") and kind in ("list", "dict") and rows in _ROWS
            return (f"{kind}[{rows}]" if has_rows else kind) if kind in _SIZED else None
        if kind == "" and slot.wants("count", "chance", "number"):
            return "float" if slot.wants("chance") and not slot.wants("count") else "int"
        return None


@cache
def _assignments(cls: Class) -> dict[str, list[tuple[Definition | None, _Assignment]]]:
    """Where each field is given a value: in which method, if in any."""
    found: dict[str, list[tuple[Definition | None, _Assignment]]] = {}
    for member in cls.node.body:
        method = (
            Definition(cls.source, member, cls) if isinstance(member, ast.FunctionDef) else None
        )
        for node in ast.walk(member) if method else [member]:
            if isinstance(node, _Assignment):
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    match target, method:
                        case (ast.Attribute(ast.Name("self"), name), Definition()) | (
                            ast.Name(name),
                            None,
                        ):
                            found.setdefault(name, []).append((method, node))
    return found
