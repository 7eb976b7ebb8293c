"""Where the values in some functions may come from, whatever the order of their statements.

It knows all fields of one name as one place, and a function's locals with those of its closures.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from tachis_py.frontend import classes, enums
from tachis_py.frontend.items import Parameter
from tachis_py.frontend.project import Assigned, Class, Definition, Entity, External, Project
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import FunctionNode, Source, bound_by
from tachis_py.frontend.summary import last_name

# `empty` is what an empty container holds, and a `draw` is a real one.
Kind: TypeAlias = Literal["number", "fraction", "draw", "text", "none", "empty", "other"]


class Origin(NamedTuple):
    """A kind of value, `within` containers: `i` for an item, `k` for a key, outermost first."""

    kind: Kind
    within: str = ""
    guess: Parameter | None = None


Origins: TypeAlias = frozenset[Origin]
# A field, or a name in a function, or one of the next two.
Place: TypeAlias = str | tuple[ast.AST, str]
_ARGUMENT, _RESULT = "an argument of a function value", "a result of a function value"

_DEEPEST = 3
_KINDS: dict[type, Kind] = {
    int: "number", bool: "number", float: "fraction", str: "text", type(None): "none",
}  # fmt: skip
_NEW_NUMBERS = {
    "bit_length", "bool", "comb", "count", "factorial", "gcd", "getrandbits", "index", "int",
    "isinstance", "isqrt", "lcm", "len", "ord", "randbelow", "randbits", "randint", "randrange",
    "all", "any", "isdisjoint", "issubset",
}  # fmt: skip
_NEW_TEXTS = {"chr", "format", "join", "repr", "str"}
_PICKERS = {"choice", "max", "min", "sum"}
_COPIERS = {"choices", "deque", "list", "reversed", "sample", "set", "sorted", "tuple"}
_TUPLERS = {"combinations", "divmod", "enumerate", "pairwise", "product", "zip"}
_PUTTERS = {"add", "append", "appendleft", "insert"}


def of_kind(kind: Kind, within: str = "") -> Origins:
    return frozenset([Origin(kind, within)])


def held(origins: Iterable[Origin], how: str = "i") -> Origins:
    """Those of a container of these."""
    return frozenset(o._replace(within=(how + o.within)[:_DEEPEST]) for o in origins)


def parts(origins: Origins, how: str = "") -> Origins:
    """Those of the items or the keys of these; by default, of what a loop over them gives."""
    how = how or ("k" if any(o.within[:1] == "k" for o in origins) else "i")
    texts = {o for o in origins if o.kind == "text" and not o.within and how == "i"}
    return frozenset(
        texts | {o._replace(within=o.within[1:]) for o in origins if o.within[:1] == how}
    )


def _running(function: FunctionNode) -> list[ast.AST]:
    """Its nodes, but for its claim and its hints."""
    found: list[ast.AST] = [function]
    for node in found:
        is_hint = isinstance(node, ast.Call) and last_name(node.func) == "invariant"
        children = () if is_hint else ast.iter_child_nodes(node)
        found += (child for child in children if child not in function.decorator_list)
    return found


class Flows:
    def __init__(
        self, project: Project, definitions: Sequence[Definition], given: dict[Place, Origins]
    ) -> None:
        self._project = project
        self._places: dict[Place, Origins] = defaultdict(frozenset, given)
        self._nodes = {definition: _running(definition.node) for definition in definitions}
        self._locals: dict[ast.AST, set[str | None]] = {
            definition.node: {getattr(node, "arg", None) or bound_by(node) for node in nodes[1:]}
            for definition, nodes in self._nodes.items()
        }
        self._functions: dict[str, list[tuple[ast.AST, FunctionNode]]] = defaultdict(list)
        for definition, nodes in self._nodes.items():
            for node in nodes:
                if isinstance(node, FunctionNode):
                    self._functions[node.name].append((definition.node, node))
        self._methods = {definition.node for definition in definitions if definition.owner}
        self._classes = {definition.owner for definition in definitions if definition.owner}
        self._source: Source = project.main
        self._scope: ast.AST = project.main.tree
        self._known: dict[ast.AST, Origins] = {}
        self._has_grown = True
        while self._has_grown:
            self._has_grown, self._known = False, {}
            for _, node in self.walk():
                self._step(node)
            for cls in list(self._classes):
                self._class_body(cls)

    def walk(self) -> Iterator[tuple[Source, ast.AST]]:
        """Each node. While it is the latest, the other methods read names in its scope."""
        for definition, nodes in self._nodes.items():
            self._source, self._scope = definition.source, definition.node
            for node in nodes:
                yield definition.source, node

    def place(self, node: ast.AST) -> Place | None:
        match node:
            case ast.Name(name) if name in self._locals.get(self._scope, ()):
                return self._scope, name
            case ast.Attribute(_, name):
                return name
        return None

    def _add(self, place: Place, origins: Origins) -> None:
        if not origins <= self._places[place]:
            self._places[place] |= origins
            self._has_grown = True

    def _copy(self, place: Place, value: ast.expr) -> None:
        """What is put in a container under one name is there under the other."""
        self._add(place, origins := self.of(value))
        if any(origin.within for origin in origins) and isinstance(value, ast.Name | ast.Attribute):
            self._store(value, frozenset(o for o in self._places[place] if o.within))

    def _store(self, target: ast.AST, origins: Origins) -> None:
        match target:
            case ast.Tuple(items) | ast.List(items):
                for item in items:
                    self._store(item, parts(origins))
            case ast.Starred(inner):
                self._store(inner, held(origins))
            case ast.Subscript(base, ast.Slice()):
                self._store(base, origins)
            case ast.Subscript(base, key):
                is_dict = any(origin.within[:1] == "k" for origin in self.of(base))
                self._store(base, held(origins) | held(self.of(key) if is_dict else (), "k"))
            case _ if place := self.place(target):
                self._add(place, origins)

    def _assign(self, target: ast.expr, value: ast.expr) -> None:
        match target, value:
            case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
                for pair in zip(targets, values, strict=True):
                    self._assign(*pair)
            case _ if place := self.place(target):
                self._copy(place, value)
            case _:
                self._store(target, self.of(value))

    def _step(self, node: ast.AST) -> None:
        match node:
            case ast.Assign(targets, value):
                for target in targets:
                    self._assign(target, value)
            case ast.AnnAssign(target, _, ast.expr() as value) | ast.NamedExpr(target, value):
                self._assign(target, value)
            case ast.AugAssign(target, operator, value):
                self._store(target, self._combined(target, operator, value))
            case ast.For(target, items) | ast.comprehension(target, items):
                self._store(target, parts(self.of(items)))
            case ast.Match(subject, cases):
                for case in cases:
                    for pattern, origins in self.matched(case.pattern, self.of(subject)):
                        if name := bound_by(pattern):
                            is_rest = isinstance(pattern, ast.MatchStar)
                            self._add((self._scope, name), held(origins) if is_rest else origins)
            case ast.arguments():
                positional = node.posonlyargs + node.args
                pairs = zip(reversed(positional), reversed(node.defaults), strict=False)
                for given, default in [
                    *pairs,
                    *zip(node.kwonlyargs, node.kw_defaults, strict=True),
                ]:
                    if default:
                        self._add((self._scope, given.arg), self.of(default))
            case ast.FunctionDef():
                for inner in ast.walk(node):
                    if isinstance(inner, ast.Return | ast.Yield):
                        result = self.of(inner.value) if inner.value else of_kind("none")
                        is_item = isinstance(inner, ast.Yield)
                        self._add((node, _RESULT), held(result) if is_item else result)
            case ast.Call():
                self.of(node)

    def matched(self, pattern: ast.pattern, subject: Origins) -> Iterator[tuple[ast.AST, Origins]]:
        """Each part of a pattern, with what it is tried on."""
        yield pattern, subject
        if isinstance(pattern, ast.MatchClass):
            fields = (origins for p, origins in self._places.items() if isinstance(p, str))
            subject = frozenset().union(*fields)
        for inner in ast.iter_child_nodes(pattern):
            if isinstance(inner, ast.pattern):
                is_item = isinstance(pattern, ast.MatchSequence)
                yield from self.matched(inner, parts(subject) if is_item else subject)

    def _class_body(self, cls: Class) -> None:
        for node in cls.node.body:
            match node:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                    ast.Name(name), _, ast.expr() as value
                ):
                    self._add(name, self._at_top(cls.source, value))

    def _at_top(self, source: Source, node: ast.expr) -> Origins:
        outer = self._source, self._scope
        self._source, self._scope = source, source.tree
        origins = self.of(node)
        self._source, self._scope = outer
        return origins

    def _entity(self, node: ast.expr) -> Entity | None:
        root = node
        while isinstance(root, ast.Attribute):
            root = root.value
        return None if self.place(root) else self._project.try_resolve(self._source, node)

    def of(self, node: ast.expr) -> Origins:
        if node not in self._known:
            self._known[node] = (
                frozenset()
            )  # A global may be defined by an earlier one of its name.
            self._known[node] = self._of(node)
        return self._known[node]

    def _all(self, nodes: Iterable[ast.expr | None]) -> Origins:
        return frozenset().union(*(self.of(node) for node in nodes if node))

    def _of(self, node: ast.expr) -> Origins:
        match node:
            case ast.Constant(value):
                return of_kind(_KINDS.get(type(value), "other"))
            case ast.Name() | ast.Attribute():
                return self._named(node)
            case ast.Tuple(items) | ast.List(items) | ast.Set(items):
                return held(self._all(items)) | of_kind("empty", "i")
            case ast.Dict(keys, values):
                return held(self._all(values)) | held(self._all(keys) | of_kind("empty"), "k")
            case ast.ListComp(item) | ast.SetComp(item) | ast.GeneratorExp(item):
                return held(self.of(item))
            case ast.DictComp(key, item):
                return held(self.of(item)) | held(self.of(key), "k")
            case ast.Starred(inner):
                return parts(self.of(inner))
            case ast.Subscript(base, key):
                return self.of(base) if isinstance(key, ast.Slice) else parts(self.of(base), "i")
            case ast.BinOp(left, operator, right):
                return self._combined(left, operator, right)
            case ast.Compare() | ast.UnaryOp(ast.Not()):
                return of_kind("number")
            case ast.UnaryOp(_, inner) | ast.NamedExpr(_, inner):
                return self.of(inner)
            case ast.BoolOp(_, options):
                return self._all(options)
            case ast.IfExp(_, then, otherwise):
                return self._all([then, otherwise])
            case ast.JoinedStr():
                return of_kind("text")
            case ast.Lambda(signature, body):
                self._as_value(self._scope, signature, self.of(body))
            case ast.Call():
                return self._call(node)
        return of_kind("other")

    def _as_value(self, scope: ast.AST, signature: ast.arguments, result: Origins) -> None:
        self._add(_RESULT, result)
        for given in signature.posonlyargs + signature.args + signature.kwonlyargs:
            self._add((scope, given.arg), self._places[_ARGUMENT])

    def _named(self, node: ast.Name | ast.Attribute) -> Origins:
        entity, found = self._entity(node), frozenset[Origin]()
        name = entity.node.name if isinstance(entity, Definition) else last_name(node)
        for scope, function in self._functions.get(name, []):
            if "property" in map(last_name, function.decorator_list):
                found |= self._places[function, _RESULT]
            else:
                self._as_value(scope, function.args, self._places[function, _RESULT])
        if isinstance(entity, Assigned):
            return self._at_top(entity.source, entity.value)
        if entity:
            is_text = isinstance(entity, External) and entity.name.startswith("string.")
            return of_kind("text" if is_text else "other", "i" * isinstance(entity, Class))
        if isinstance(node, ast.Attribute) and isinstance(cls := self._entity(node.value), Class):
            self._meet(cls)
            if enums.is_enum(self._project, cls):
                return of_kind("other")
        return found | self._places[place] if (place := self.place(node)) else found

    def _meet(self, cls: Class) -> None:
        self._has_grown |= cls not in self._classes
        self._classes.add(cls)

    def _combined(self, left: ast.expr, operator: ast.operator, right: ast.expr) -> Origins:
        both = frozenset(o for o in self._all([left, right]) if o.within or o.kind != "none")
        if isinstance(operator, ast.Div):
            return of_kind("fraction")
        if isinstance(operator, ast.Mult | ast.Mod):  # As in `[0] * n`, which holds no `n`.
            return frozenset(o for o in both if o.within or o.kind == "text") or both
        return both

    def _call(self, node: ast.Call) -> Origins:
        entity, name = self._entity(node.func), last_name(node.func)
        if entity == External("tachis_py.invariant"):
            return frozenset()
        if isinstance(entity, External):
            return self._library(entity.name.rpartition(".")[2], node)
        if isinstance(entity, Class):
            self._meet(entity)
            self._enter("__init__", node)
            self._fill(entity, node)
            return of_kind("other")
        if isinstance(entity, Definition):
            return self._enter(entity.node.name, node)
        found = self._enter(name, node)
        if isinstance(node.func, ast.Attribute):
            found |= self._method(node.func.value, name, node)
        if self.of(node.func):  # It may be a function value.
            self._add(_ARGUMENT, self._all([*node.args, *(k.value for k in node.keywords)]))
            found |= self._places[_RESULT]
        return found

    def _enter(self, name: str, call: ast.Call) -> Origins:
        """Calls each function of this name."""
        result = frozenset[Origin]()
        for scope, function in self._functions.get(name, []):
            names = [given.arg for given in function.args.posonlyargs + function.args.args]
            owner = self._entity(call.func.value) if isinstance(call.func, ast.Attribute) else None
            kinds = set(map(last_name, function.decorator_list))
            is_method = function in self._methods
            is_bound = "classmethod" in kinds or not (
                isinstance(owner, Class) or "staticmethod" in kinds
            )
            pairs = [*zip(names[is_method and is_bound :], call.args, strict=False)]
            for given, value in [*pairs, *((k.arg or "", k.value) for k in call.keywords)]:
                self._copy((scope, given), value)
            result |= self._places[function, _RESULT]
        return result

    def _fill(self, cls: Class, call: ast.Call) -> None:
        """Sets the fields of a dataclass."""
        try:
            fields = classes.layout(self._project, cls).fields
        except Refusal:
            return
        named = ((k.arg, k.value) for k in call.keywords if k.arg in fields)
        for name, value in [*zip(fields, call.args, strict=False), *named]:
            self._copy(str(name), value)

    def _method(self, receiver: ast.expr, name: str, call: ast.Call) -> Origins:
        own, given = self.of(receiver), self._all(call.args[-1:])
        if name in _PUTTERS:
            self._store(receiver, held(given))
        elif name in ("extend", "extendleft", "update"):
            self._store(receiver, held(parts(given)) | {o for o in given if o.within})
        elif name == "setdefault":
            self._store(receiver, held(given) | held(self._all(call.args[:1]), "k"))
        match name:
            case "get" | "pop" | "popleft" | "setdefault":
                is_none = name == "get" and not call.args[1:]
                return parts(own, "i") | (of_kind("none") if is_none else self._all(call.args[1:]))
            case "keys" | "values":
                return held(parts(own, "k" if name == "keys" else "i"))
            case "items" | "popitem":
                return held(parts(own, "k") | parts(own, "i"), "ii" if name == "items" else "i")
            case "copy" | "difference" | "intersection" | "union":
                return own | given
            case "sort":
                self._add(_ARGUMENT, parts(own))
        return frozenset() if name in self._functions else self._library(name, call)

    def _library(self, name: str, call: ast.Call) -> Origins:
        given, first = self._all(call.args), self._all(call.args[:1])
        items = frozenset().union(*(parts(self.of(argument)) for argument in call.args))
        named = self._all(keyword.value for keyword in call.keywords if keyword.arg != "key")
        for keyword in call.keywords:
            if keyword.arg == "key":
                self.of(keyword.value)
                self._add(_ARGUMENT, given if call.args[1:] else items)
        if name in _NEW_NUMBERS or name in _NEW_TEXTS:
            return of_kind("number" if name in _NEW_NUMBERS else "text")
        if name in _PICKERS:
            return (given if name[0] == "m" and call.args[1:] else parts(first)) | named
        if name in _COPIERS:
            return held(parts(first)) | of_kind("empty", "i")
        if name in _TUPLERS:
            return held(given, "i") if name == "divmod" else held(items | of_kind("number"), "ii")
        match name:
            case "random" | "uniform":
                return of_kind("draw")
            case "range":
                return of_kind("number", "i")
            case "repeat":
                return held(first)
            case "Counter":
                return held(items | of_kind("empty"), "k") | of_kind("number", "i")
            case "dict" | "defaultdict":
                pairs = parts(items) if not parts(given, "k") else frozenset()
                copied = given if parts(given, "k") else frozenset()
                return copied | held(pairs | named) | held(pairs | of_kind("empty"), "k")
        return given if name in ("abs", "pow") else frozenset()
