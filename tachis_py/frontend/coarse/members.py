"""Classes as the coarse translation sees them: any bases, any decorators, any special methods."""

from __future__ import annotations

import ast
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias

from tachis_py.frontend.classes import hides
from tachis_py.frontend.coarse.names import Names
from tachis_py.frontend.project import Class, Definition, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import FunctionNode, binders

Kind: TypeAlias = Literal["function", "method", "staticmethod", "classmethod", "property"]

_EMPTY_BASES = {
    "abc.ABC", "builtins.object", "typing.Generic", "typing.NamedTuple", "typing.Protocol",
}  # fmt: skip
_RECORDS = {"dataclasses.dataclass", "typing.NamedTuple"}
_KINDS: dict[str, Kind] = {
    "builtins.staticmethod": "staticmethod", "builtins.classmethod": "classmethod",
    "builtins.property": "property", "functools.cached_property": "property",
}  # fmt: skip
_CACHES = {"functools.cache", "functools.cached_property", "functools.lru_cache"}
_HARMLESS = {
    "abc.ABCMeta", "abc.abstractmethod", "contextlib.asynccontextmanager",
    "contextlib.contextmanager", "dataclasses.dataclass", "functools.total_ordering",
    "functools.wraps", "tachis_py.spec", "typing.final", "typing.no_type_check", "typing.override",
    "typing_extensions.final", "typing_extensions.override",
}  # fmt: skip
_ENUMS = ("Enum", "Flag", "Choices")
_HOOKS = (
    "__new__", "__getattr__", "__getattribute__", "__setattr__", "__delattr__", "__del__",
    "__class__",
)  # fmt: skip


@dataclass(frozen=True)
class Value:
    """A member that is no method. `node` is None if no one expression gives it."""

    owner: Class
    node: ast.expr | None


@dataclass(frozen=True)
class Decorated:
    """`others` are the decorators that have no fixed meaning, from the outermost."""

    kind: Kind
    is_cached: bool
    others: list[ast.expr]


class Members:
    def __init__(self, names: Names) -> None:
        self._names = names
        self.lineage = cache(self._lineage)
        self.decorated = cache(self._decorated)
        self._own = cache(_own_members)
        self._types: dict[Class | str, type] = {}

    def _library_name(self, owner: Class | Definition, node: ast.expr) -> str:
        node = node.func if isinstance(node, ast.Call) else node
        entity = self._names.project.try_resolve(owner.source, node, early=True)
        return entity.name if isinstance(entity, External) else ""

    def _lineage(self, cls: Class) -> list[Class | str]:
        """The order in which members are looked for. A base from a library is there by name."""
        by_type = {self._type(cls): cls, **{made: key for key, made in self._types.items()}}
        return [by_type[each] for each in self._type(cls).__mro__[:-1]]

    def _type(self, cls: Class | str) -> type:
        """An empty class with the same ancestry, for Python to work out that order."""
        if cls not in self._types:
            bases = () if isinstance(cls, str) else tuple(map(self._type, self._bases(cls)))
            try:
                self._types[cls] = type("", bases, {})
            except TypeError:
                raise Refusal("a class with these bases", "give it fewer") from None
        return self._types[cls]

    def _bases(self, cls: Class) -> list[Class | str]:
        found: list[Class | str] = []
        for node in cls.node.bases:
            node = node.value if isinstance(node, ast.Subscript) else node
            base = self._names.project.try_resolve(cls.source, node, early=True)
            if isinstance(base, Class):
                found.append(base)
            elif (name := base.name if isinstance(base, External) else "") not in _EMPTY_BASES:
                found.append(name or ast.unparse(node))
        return found

    def ancestors(self, cls: Class) -> list[Class]:
        return [each for each in self.lineage(cls) if isinstance(each, Class)]

    def has_library_base(self, cls: Class) -> bool:
        return len(self.ancestors(cls)) < len(self.lineage(cls))

    def find(self, cls: Class, name: str, after: Class | None = None) -> Definition | Value | None:
        """The member, if it surely comes from the user's code, and stays what it is."""
        lineage = self.lineage(cls)
        for owner in lineage[lineage.index(after) + 1 if after else 0 :]:
            if isinstance(owner, str):
                return None
            if name in self._own(owner):
                return self._own(owner)[name]
        return None

    def is_default(self, cls: Class, name: str) -> bool:
        """Whether a class may make a field of this member, as a dataclass does, or an `Enum`."""
        bases = [each for each in self.lineage(cls) if isinstance(each, str)]
        is_enum = any(word in base for base in bases for word in _ENUMS)
        return (is_enum and isinstance(self.find(cls, name), Value)) or any(
            isinstance(node, ast.AnnAssign)
            and ast.unparse(node.target) == name
            and "ClassVar" not in ast.unparse(node.annotation)
            for each in self.ancestors(cls)
            if bases or each.node.decorator_list or each.node.keywords or self._is_record(each)
            for node in each.node.body
        )

    def hides_code(self, cls: Class, name: str) -> bool:
        """Whether using this attribute may run code of the user's that `find` does not give."""
        found = self.find(cls, name)
        held = [own for own in map(self._own, self.ancestors(cls)) if name in own]
        if any(
            key.endswith(f".{name}.setter") for c in self.ancestors(cls) for key in self._own(c)
        ):
            return True
        if not isinstance(found, Value):
            return bool(held) and found is None
        if name.startswith("__") or not isinstance(found.node, ast.Call):
            return name.startswith("__") or found.node is None
        maker = self._names.project.try_resolve(found.owner.source, found.node.func, early=True)
        if isinstance(maker, External):
            return _KINDS.get(maker.name) == "property"
        return not self._names.project.attribute_names.isdisjoint(["__get__", "__set__"])

    def setter(self, cls: Class, name: str) -> Definition | None:
        getter = self.find(cls, name)
        owner = getter.owner if getter else None
        found = self._own(owner).get(f"{name}.setter") if owner else None
        return found if isinstance(found, Definition) else None

    def has_methods(self, cls: Class) -> bool:
        """Whether there is any that whoever holds an instance may run."""
        members = (member for each in self.ancestors(cls) for member in self._own(each).values())
        return any(
            member.node.name not in ("__init__", "__post_init__")
            if isinstance(member, Definition)
            else not member.node or self._names.holds_own_code(member.owner.source, member.node)
            for member in members
        )

    def is_incomplete(self, cls: Class) -> bool:
        """Whether it has an abstract method, so that Python may refuse to make an instance."""
        found = (self.find(cls, name) for each in self.ancestors(cls) for name in self._own(each))
        marks = (n for m in found if isinstance(m, Definition) for n in m.node.decorator_list)
        return any("abstract" in ast.unparse(mark) for mark in marks)

    def oddities(self, cls: Class) -> list[str]:
        """What may make it behave in another way than its methods say."""
        found: list[str] = []
        for each in self.ancestors(cls):
            nodes = [*each.node.decorator_list, *(keyword.value for keyword in each.node.keywords)]
            odd = (node for node in nodes if self._library_name(each, node) not in _HARMLESS)
            found += (ast.unparse(getattr(node, "func", node)) for node in odd)
            found += (f"{each.node.name}.{hook}" for hook in _HOOKS if hook in self._own(each))
        return found

    def is_frozen(self, cls: Class) -> bool:
        """Whether assigning a field may raise."""
        heads = (n for c in self.ancestors(cls) for n in (*c.node.decorator_list, *c.node.bases))
        return any(word in ast.unparse(n) for n in heads for word in ("frozen", "NamedTuple"))

    def _is_record(self, cls: Class) -> bool:
        nodes = [*cls.node.decorator_list, *cls.node.bases]
        return any(self._library_name(cls, node) in _RECORDS for node in nodes)

    def generated_fields(
        self, cls: Class, after: Class | None = None
    ) -> list[tuple[Class, ast.AnnAssign]] | None:
        """Those of a dataclass or a `NamedTuple`, if its `__init__` is generated from them."""
        ancestors = self.ancestors(cls)
        for owner in ancestors[ancestors.index(after) + 1 if after else 0 :]:
            if "__init__" in self._own(owner):
                return None
            has_none = any("init=False" in ast.unparse(each) for each in owner.node.decorator_list)
            if self._is_record(owner) and not has_none:
                fields = {
                    ast.unparse(node.target): (each, node)
                    for each in filter(self._is_record, reversed(self.ancestors(owner)))
                    for node in each.node.body
                    if isinstance(node, ast.AnnAssign)
                    and "ClassVar" not in ast.unparse(node.annotation)
                }
                return list(fields.values())
        return None

    def _decorated(self, definition: Definition) -> Decorated:
        kind: Kind = "method" if definition.owner else "function"
        is_cached, others = False, list[ast.expr]()
        for node in definition.node.decorator_list:
            is_hidden = definition.owner and hides(definition.owner, getattr(node, "func", node))
            name = "" if is_hidden else self._library_name(definition, node)
            is_cached |= name in _CACHES
            if name in _KINDS and definition.owner:
                kind = _KINDS[name]
            elif name not in _HARMLESS | _CACHES and not _accessor(node):
                others.append(node)
        return Decorated(kind, is_cached, others)


def is_abstract(definition: Definition) -> bool:
    """Whether a subclass is to supply the method."""
    body = [node for node in definition.node.body if not isinstance(node, ast.Pass)]
    body = [n for n in body if not (isinstance(n, ast.Expr) and isinstance(n.value, ast.Constant))]
    marked = any("abstractmethod" in ast.unparse(node) for node in definition.node.decorator_list)
    raises = len(body) == 1 and ast.unparse(body[0]).startswith("raise NotImplemented")
    return bool(definition.owner) and (raises or (marked and not body))


def _accessor(decorator: ast.expr) -> str:
    is_one = isinstance(decorator, ast.Attribute) and decorator.attr in ("setter", "deleter")
    return ast.unparse(decorator) if is_one else ""


def _own_members(cls: Class) -> dict[str, Definition | Value]:
    """A setter is under a name such as `size.setter`."""
    found: dict[str, Definition | Value] = {}
    for statement in cls.node.body:
        match statement:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name):
                assert isinstance(statement, FunctionNode)
                name = next(filter(None, map(_accessor, statement.decorator_list)), name)
                found[name] = Definition(cls.source, statement, cls)
            case ast.AnnAssign(_, _, None):
                pass
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                found[name] = Value(cls, value)
            case _:
                found |= {name: Value(cls, None) for name, _ in binders(statement)}
    return found
