"""The inputs that a theorem ranges over.

A parameter's type is its annotation, else what its use implies, else that of its default,
else `int`. The report names each guess, and `guesses` refuses one that the uses do not bear out.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

from tachis_py import BACKWARD
from tachis_py.frontend import classes, enums, limits
from tachis_py.frontend.constants import Folder, Member, NotConstantError
from tachis_py.frontend.items import InputType, Nodes, Parameter, row_sizes
from tachis_py.frontend.links import Links
from tachis_py.frontend.modules import GENERATOR_CLASSES
from tachis_py.frontend.project import Assigned, Class, Definition, External, Project
from tachis_py.frontend.provided import listed
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import Source
from tachis_py.frontend.summary import last_name


@dataclass(frozen=True)
class Instance:
    cls: Class
    fields: dict[str, Argument]


@dataclass(frozen=True)
class Linked:
    """`None`, or a tree of instances of a class. `keys` are the integer fields of its nodes."""

    name: str
    cls: Class
    nodes: Nodes
    guessed: bool
    keys: tuple[Parameter, ...]

    @property
    def size(self) -> Parameter:
        return Parameter(f"size({self.name})", "size")


@dataclass(frozen=True)
class Rows:
    """A list of lists of integers."""

    name: str


# A field of an `unknown` type is there, but nothing may look at it.
Argument: TypeAlias = Parameter | Instance | Linked | Rows | Literal["generator", "unknown"]
_Type: TypeAlias = InputType | Class | Literal["generator", "unknown"]

_SCALARS: dict[str, _Type] = {"int": "int", "bool": "bool", "float": "float", "str": "str"}
_LISTS = ("list", "List", "Sequence", "MutableSequence", "Iterable", "Collection")
_TAKES_A_LIST = {
    "len", "sorted", "list", "tuple", "set", "sum", "enumerate", "reversed", "zip", "any", "all",
    "choice", "choices", "shuffle", "sample", "deque", "Counter",
}  # fmt: skip
_LIST_METHODS = {
    "append", "extend", "pop", "insert", "remove", "index", "count", "sort", "reverse", "copy",
}  # fmt: skip
_GENERATOR_METHODS = {
    "random", "randint", "randrange", "choice", "choices", "getrandbits", "shuffle", "sample",
    "uniform",
}  # fmt: skip
_OTHER_CONTAINERS = ("set", "dict", "deque", "Counter", "defaultdict")
_DEEPEST_INSTANCE = 2
_TYPE_MODULES = ("builtins", "collections.abc", "typing", "typing_extensions")
# The types of the defaults that each type of parameter covers.
_COVERS: dict[_Type, tuple[_Type, ...]] = {"int": ("bool",), "float": ("int", "bool")}


def inputs(arguments: Sequence[Argument]) -> Iterator[Parameter]:
    for argument in arguments:
        if isinstance(argument, Parameter):
            yield argument
        elif isinstance(argument, Instance):
            yield from inputs(list(argument.fields.values()))
        elif isinstance(argument, Linked):
            yield argument.size
            yield Parameter(argument.name, "list", argument.guessed, argument.nodes)
        elif isinstance(argument, Rows):
            yield from (Parameter(size, "size") for size in row_sizes(argument.name))
            yield Parameter(argument.name, "list", has_rows=True)


def values(arguments: Sequence[Argument]) -> Iterator[Parameter]:
    """The inputs as the function sees them: for a linked one, its nodes and what they hold."""
    for argument in arguments:
        if isinstance(argument, Parameter):
            yield argument
        elif isinstance(argument, Instance):
            yield from values(list(argument.fields.values()))
        elif isinstance(argument, Linked):
            yield from argument.keys
            links = (f"{argument.name}.{link}" for link in argument.nodes.links)
            for name in (argument.name, *links) if argument.guessed else ():
                yield Parameter(name, "list", True, argument.nodes)
        elif isinstance(argument, Rows):
            yield Parameter(argument.name, "list", has_rows=True)


def only_fields(argument: Argument, read: Set[str]) -> Argument:
    """With no guess at the type of a field that is not `read`."""
    if not isinstance(argument, Instance):
        return argument
    fields: dict[str, Argument] = {}
    for name, field in argument.fields.items():
        is_idle = isinstance(field, Parameter) and field.guessed and name not in read
        fields[name] = "unknown" if is_idle else only_fields(field, read)
    return Instance(argument.cls, fields)


class Signatures:
    def __init__(self, project: Project, *, with_links: bool = False) -> None:
        """`with_links`, an instance that has fields of its own class is a whole tree, and a
        list of lists of integers is an input too.
        """
        self.project, self._with_links = project, with_links
        self._aliases: set[ast.expr] = set()
        self._asked: set[tuple[Definition, str]] = set()

    def arguments(self, definition: Definition) -> list[Argument]:
        """What to pass for each parameter, but for the class of a class method."""
        limits.check_inputs(len(_parameters(definition)))
        kind, found = classes.method_kind(self.project, definition), list[Argument]()
        for position, parameter in enumerate(_parameters(definition)):
            if definition.owner and position == 0 and kind != "staticmethod":
                if definition.node.name == "__init__":
                    found.append(Instance(definition.owner, {}))
                elif kind != "classmethod":
                    linked = self._linked(parameter.arg, definition.owner, False, False)
                    found.append(linked or self._argument(parameter.arg, definition.owner, False))
                continue
            if linked := self._linked_parameter(definition, parameter):
                found.append(linked)
                continue
            if self._is_peer(definition, parameter) and definition.owner:
                found.append(self._argument(parameter.arg, definition.owner, True))
                continue
            if self._has_rows(definition, parameter):
                found.append(Rows(parameter.arg))
                continue
            guess, is_guessed = self._parameter(definition, parameter.arg)
            if _is_none(_default(definition, parameter)):
                what = f"the parameter `{parameter.arg}`, whose default is `None`,"
                raise Refusal(what, "analyse a function that calls this one")
            if guess == "unknown":
                raise Refusal(
                    f"the type of the parameter `{parameter.arg}`",
                    "use numbers, strings, lists of integers or your own classes, "
                    "or analyse a function that calls this one",
                )
            found.append(self._argument(parameter.arg, guess or "int", is_guessed))
        if kind == "classmethod" and definition.owner:
            self._assume(
                f"the method is called on just `{definition.owner.node.name}`, no subclass"
            )
        self._assume_of(dict(zip(reversed(_names(definition)), reversed(found), strict=False)))
        return found

    def _is_peer(self, definition: Definition, parameter: ast.arg) -> bool:
        """Whether it seems to be another of the method's class, since it has one of its trees.

        Only its attributes may be used, for any other use may test for `None` or for another type.
        """
        owner = definition.owner
        if (
            not (self._with_links and owner)
            or parameter.annotation
            or _default(definition, parameter)
        ):
            return False
        nodes = [node for statement in definition.node.body for node in ast.walk(statement)]
        read = {node.value: node.attr for node in nodes if isinstance(node, ast.Attribute)}
        uses = [read.get(n) for n in nodes if isinstance(n, ast.Name) and n.id == parameter.arg]
        fields = self.project.remembered(self._fields, owner)
        return all(uses) and any(self._link(owner, field) for field in fields if field in uses)

    def _has_rows(self, definition: Definition, parameter: ast.arg) -> bool:
        if not self._with_links or _default(definition, parameter):
            return False
        match _unquoted(parameter.annotation):
            case ast.Subscript(outer, ast.Subscript(inner, item)):
                kinds = [self._annotated(definition.source, each) for each in (outer, inner, item)]
                return kinds == ["list", "list", "int"]
        return False

    def links_of(self, source: Source) -> set[str]:
        """The fields of a module's classes that hold another of the same class."""
        own = (Class(source, node) for node in source.tree.body if isinstance(node, ast.ClassDef))
        trees = filter(None, (self._linked("", cls, False, False) for cls in own))
        return {name for tree in trees for name in tree.nodes.links}

    def _assume(self, sentence: str) -> None:
        self.project.assume(sentence, "")

    def _assume_of(self, arguments: dict[str, Argument]) -> None:
        """Says what the types of the inputs leave unsaid."""
        named = list(reversed(arguments.items()))
        mutable: dict[object, list[str]] = {}
        for name, argument in named:  # It grows by the fields of instances.
            if isinstance(argument, Instance):
                named += [(f"{name}.{field}", each) for field, each in argument.fields.items()]
                fields = [f"`{field}`" for field in argument.fields]
                state = f", with {listed(fields)} set" if fields else ""
                self._assume(f"`{name}` is an instance of just `{argument.cls.node.name}`{state}")
                mutable.setdefault(argument.cls, []).append(f"`{name}`")
            elif isinstance(argument, Linked):
                self._assume(_described(argument))
                mutable.setdefault(Linked, []).append(f"`{name}`")
            elif isinstance(argument, Rows):
                self._assume(f"`{name}` is a list of lists of integers, which has no list twice")
                mutable.setdefault(list, []).append(f"`{name}` with its rows")
            elif argument == "generator":
                self.project.attribute(External("random"), "Random")  # It may be patched.
                self.project.assume("draws from {} are independent and uniform", f"`{name}`")
            elif isinstance(argument, Parameter) and argument.type == "list":
                mutable.setdefault(list, []).append(f"`{name}`")
        for kind, names in mutable.items():
            if names[1:]:
                apart = "share no node" if kind is Linked else "are different objects"
                self._assume(f"{listed(names)} {apart}")
        linked = {each.cls for _, each in named if isinstance(each, Linked)}
        for name in (name for cls in linked for name in mutable.get(cls, ())):
            self.project.assume("no tree among the inputs has {} for a node", name)

    def result(self, definition: Definition, ensures: ast.expr | None) -> InputType:
        stated = self._annotated(definition.source, _without_none(definition.node.returns))
        if stated in ("list", "tuple", "str"):
            return stated
        for node in ast.walk(ensures) if ensures else ():
            match node:
                case ast.Compare(
                    ast.Name("result"), [ast.Eq() | ast.NotEq()], [other]
                ) | ast.Compare(other, [ast.Eq() | ast.NotEq()], [ast.Name("result")]):
                    if ast.unparse(other).startswith("sorted(") or (
                        isinstance(other, ast.Name)
                        and self._parameter(definition, other.id)[0] == "list"
                    ):
                        return "list"
        return "list" if ensures and self._used(definition, ensures, "result") == "list" else "int"

    def _argument(self, name: str, kind: _Type, is_guessed: bool) -> Argument:
        if kind == "generator" or kind == "unknown":
            return kind
        if not isinstance(kind, Class):
            return Parameter(name, kind, is_guessed)
        if name.count(".") >= _DEEPEST_INSTANCE:
            return "unknown"
        fields = self.project.remembered(self._fields, kind).items()
        held = {f: self._argument(f"{name}.{f}", *typed) for f, typed in fields}
        for field in held if self._with_links else ():
            if (link := self._link(kind, field)) and (
                tree := self._linked(f"{name}.{field}", link[0], link[1] or is_guessed, True)
            ):
                held[field] = tree
        return Instance(kind, held)

    def _linked_parameter(self, definition: Definition, parameter: ast.arg) -> Linked | None:
        if not self._with_links:
            return None
        source, annotation = definition.source, _unquoted(parameter.annotation)
        if annotation is None:
            node = self.project.remembered(_links, source).parameter(definition.node, parameter.arg)
            return self._linked(parameter.arg, Class(source, node), True, True) if node else None
        inner = _without_none(annotation)
        may_be_none = inner is not annotation or _is_none(_default(definition, parameter))
        cls = self._annotated(source, inner)
        return (
            self._linked(parameter.arg, cls, False, may_be_none) if isinstance(cls, Class) else None
        )

    def _linked(self, name: str, cls: Class, is_guessed: bool, may_be_none: bool) -> Linked | None:
        """None unless the class has a field that holds another of it."""
        if not self._with_links:
            return None
        kinds: dict[str, Literal["link", "int", "unknown"]] = {}
        keys = list[Parameter]()
        for field, (kind, is_guess) in self.project.remembered(self._fields, cls).items():
            if (link := self._link(cls, field)) and link[0] == cls:
                kinds[field], is_guess = "link", link[1]
            else:
                is_key = kind == "int" and not (is_guess and field.lstrip("_") in BACKWARD)
                kinds[field] = "int" if is_key else "unknown"
                keys += [Parameter(f"{name}.{field}", "int", is_guess)] * is_key
            is_guessed |= is_guess and kinds[field] != "unknown"
        nodes = Nodes(cls.node.name, kinds, may_be_none)
        linked = Linked(name, cls, nodes, is_guessed, tuple(keys))
        return linked if "link" in kinds.values() else None

    def _link(self, cls: Class, field: str) -> tuple[Class, bool] | None:
        """The class of a field that may also be `None`, and whether that is a guess."""
        layout = self.project.remembered(classes.layout, self.project, cls)
        declared = layout.fields.get(field)
        stated = [(declared.owner.source, declared.annotation)] if declared else []
        for owner in layout.lineage:
            for node in (each for each in owner.node.body if isinstance(each, ast.FunctionDef)):
                method = Definition(owner.source, node, owner)
                given = {
                    p.arg: p.annotation for p in _parameters(method) if node.name == "__init__"
                }
                stated += (
                    (owner.source, annotation or given.get(getattr(value, "id", "")))
                    for name, annotation, value in _stores(method)
                    if name == field
                )
        for source, annotation in ((s, _unquoted(a)) for s, a in stated if a):
            inner = _without_none(annotation)
            kind = self._annotated(source, inner) if inner is not annotation else None
            is_forward = field.lstrip("_") not in BACKWARD
            return (kind, False) if isinstance(kind, Class) and is_forward else None
        guess = self.project.remembered(_links, cls.source).field(field)
        return (Class(cls.source, guess), True) if guess else None

    def _fields(self, cls: Class) -> dict[str, tuple[_Type, bool]]:
        """Every field that the class declares or that one of its methods assigns."""
        layout = classes.layout(self.project, cls)
        fields: dict[str, tuple[_Type, bool]] = {
            name: self._declared(field) for name, field in layout.fields.items()
        }
        for owner in layout.lineage:
            methods = [node for node in owner.node.body if isinstance(node, ast.FunctionDef)]
            for node in sorted(methods, key=lambda node: node.name != "__init__"):
                method = Definition(owner.source, node, owner)
                for name, annotation, value in _stores(method):
                    if name not in fields and not isinstance(layout.members.get(name), Definition):
                        stated = self._annotated(owner.source, annotation)
                        is_set = (
                            node.name in ("__init__", "__post_init__") or name in layout.members
                        )
                        kind = (
                            stated or self._assigned(method, name, value) if is_set else "unknown"
                        )
                        fields[name] = kind, not stated or _is_vague(annotation)
        return fields

    def _declared(self, field: classes.Attribute) -> tuple[_Type, bool]:
        stated = self._annotated(field.owner.source, field.annotation)
        kind = "unknown" if _is_none(field.value) else stated or "int"
        return kind, not stated or _is_vague(field.annotation)

    def _assigned(self, method: Definition, field: str, value: ast.expr | None) -> _Type:
        assert method.owner is not None
        used = self._used(method, method.owner.node, f"{_parameters(method)[0].arg}.{field}")
        match value:
            case ast.Name(name) if name in _names(method):
                return self._parameter(method, name)[0] or used or "int"
            case ast.List() | ast.ListComp() | ast.BinOp(ast.List()) | ast.Call(ast.Name("list")):
                return "list"
            case ast.Call(callee) if kind := self._annotated(method.source, callee):
                is_known = kind != "unknown" or last_name(callee) in _OTHER_CONTAINERS
                return kind if is_known else used or "int"
            case ast.Constant(None) | ast.Dict() | ast.DictComp() | ast.Set() | ast.SetComp():
                return "unknown"
        return (value and self._of_constant(method.source, value)) or used or "int"

    def _parameter(
        self, definition: Definition, name: str, is_given: bool = False
    ) -> tuple[_Type | None, bool]:
        """The type, if anything tells, and whether it is a guess.

        It covers the default, unless an argument `is_given` instead.
        """
        parameter = next((p for p in _parameters(definition) if p.arg == name), None)
        if parameter is None or (definition, name) in self._asked:
            return None, True
        default = _default(definition, parameter)
        if _is_none(default) and not is_given:
            return "unknown", False
        annotation = _without_none(parameter.annotation) if is_given else parameter.annotation
        if stated := self._annotated(definition.source, annotation):
            return stated, _is_vague(parameter.annotation)
        is_outermost = not self._asked
        self._asked.add((definition, name))
        try:
            used = self._used(definition, definition.node, name)
        finally:
            if is_outermost:  # The first answer ends the search, so nothing is worth asking twice.
                self._asked.clear()
        if default is None:
            return used, True
        given = self._of_constant(definition.source, default)
        given = "list" if isinstance(default, ast.List) and not default.elts else given
        guess = given if given in ("str", "tuple") else used or given
        is_covered = guess and given and given in (guess, *_COVERS.get(guess, ()))
        return guess if is_covered or is_given else "unknown", True

    def _annotated(self, source: Source, node: ast.expr | None) -> _Type | None:
        match node:
            case None:
                return None
            case ast.Constant(str(text)):
                try:
                    return self._annotated(source, ast.parse(text, mode="eval").body)
                except (SyntaxError, ValueError):
                    return "unknown"
            case ast.Subscript(base, item):
                kind = self._annotated(source, base)
                match kind, item:
                    case ("list", element) | ("tuple", ast.Tuple([element, ast.Constant(_)])):
                        return (
                            kind if self._annotated(source, element) in ("int", None) else "unknown"
                        )
                return kind if isinstance(kind, Class) else "unknown"
        match self.project.try_resolve(source, node):
            case Assigned(_, _, ast.Call(callee, [_], [])) if last_name(callee) == "TypeVar":
                return None
            case Assigned(other, _, ast.Subscript() as alias) if alias not in self._aliases:
                self._aliases.add(alias)
                kind = self._annotated(other, alias)
                self._aliases.remove(alias)
                return "unknown" if _is_vague(alias) else kind
            case Class() as cls:
                is_odd = enums.is_enum(self.project, cls) or classes.exception_lineage(
                    self.project, cls
                )
                return "unknown" if is_odd else cls
            case External(name) if name in GENERATOR_CLASSES:
                return "generator"
            case External(name) if name.rpartition(".")[0] in _TYPE_MODULES:
                last = name.rpartition(".")[2]
                if last in _LISTS:
                    return "list"
                if last in ("Any", "object"):
                    return None
                return "tuple" if last in ("tuple", "Tuple") else _SCALARS.get(last, "unknown")
        return "unknown"

    def _of_constant(self, source: Source, node: ast.expr) -> _Type | None:
        try:
            if self.project.resolve(source, node, early=True) == External("random"):
                return "generator"
            value = Folder(self.project).at_top(source, node)
        except (NotConstantError, Refusal):
            return None
        if isinstance(value, Member):
            return "unknown"
        if isinstance(value, tuple):
            return "tuple" if all(isinstance(item, int) for item in value) else "unknown"
        return None if value is None else _SCALARS.get(type(value).__name__, "float")

    def _used(self, definition: Definition, scope: ast.AST, name: str) -> _Type | None:
        """What the first telling use of a name, or of a field such as `self.x`, implies."""

        def is_it(node: ast.expr) -> bool:
            match node:
                case ast.Attribute(ast.Name(base), field):
                    return f"{base}.{field}" == name
            return isinstance(node, ast.Name) and node.id == name

        reals = {
            ast.unparse(node.targets[0])
            for node in ast.walk(scope)
            if isinstance(node, ast.Assign) and _is_real_draw(node.value)
        }
        for node in ast.walk(scope):
            match node:
                case ast.Call(callee) if is_it(callee):
                    return "unknown"
                case ast.Attribute(base, attribute) if is_it(base) and attribute != "bit_length":
                    if attribute in _GENERATOR_METHODS:
                        return "generator"
                    return "list" if attribute in _LIST_METHODS else "unknown"
                case (
                    ast.Subscript(base)
                    | ast.For(_, base)
                    | ast.comprehension(_, base)
                    | ast.Compare(_, [ast.In() | ast.NotIn()], [base])
                    | ast.Call(ast.Name("min" | "max"), [base])
                ) if is_it(base):
                    return "list"
                case ast.Compare(left, [relation], [right]):
                    for draw, other in ((left, right), (right, left)):
                        is_real = _is_real_draw(draw) or getattr(draw, "id", None) in reals
                        if is_real and any(map(is_it, _summands(other))):
                            return "float"
                    is_equated = is_it(left) and not isinstance(relation, ast.In | ast.NotIn)
                    if is_equated and (kind := self._compared(definition.source, right)):
                        return kind
                case ast.Match(subject, cases) if is_it(subject):
                    for part in (part for case in cases for part in ast.walk(case.pattern)):
                        if isinstance(part, ast.MatchSequence):
                            return "list"
                        if isinstance(part, ast.MatchValue) and (
                            kind := self._compared(definition.source, part.value)
                        ):
                            return kind
                case ast.Call(callee, arguments, keywords):
                    if weights := _weights(node):
                        if is_it(weights):
                            return "list"
                        if any(map(is_it, _complemented(weights))):
                            return "float"
                    places = [i for i, argument in enumerate(arguments) if is_it(argument)]
                    named = [k.arg for k in keywords if k.arg and is_it(k.value)]
                    if (places or named) and (
                        kind := self._passed(definition, callee, places, named)
                    ):
                        return kind
        return None

    def _compared(self, source: Source, other: ast.expr) -> _Type | None:
        """The type of what is compared with a constant, unless that is a number."""
        kind = self._of_constant(source, other)
        return kind if kind in ("str", "tuple", "unknown") else None

    def _passed(
        self, caller: Definition, callee: ast.expr, places: list[int], named: list[str]
    ) -> _Type | None:
        if isinstance(entity := self.project.try_resolve(caller.source, callee), Definition):
            named = named + [p.arg for i, p in enumerate(_parameters(entity)) if i in places]
            kinds = (self._parameter(entity, name, is_given=True)[0] for name in named)
            return next(filter(None, kinds), None)
        function = last_name(callee)
        return "list" if function in _TAKES_A_LIST and (0 in places or function == "zip") else None


def _parameters(definition: Definition) -> list[ast.arg]:
    signature = definition.node.args
    return signature.posonlyargs + signature.args + signature.kwonlyargs


def _names(definition: Definition) -> list[str]:
    return [parameter.arg for parameter in _parameters(definition)]


def _default(definition: Definition, parameter: ast.arg) -> ast.expr | None:
    signature = definition.node.args
    positional = reversed(signature.posonlyargs + signature.args)
    named = dict(zip(signature.kwonlyargs, signature.kw_defaults, strict=True))
    return (dict(zip(positional, reversed(signature.defaults), strict=False)) | named).get(
        parameter
    )


def _is_none(node: ast.expr | None) -> bool:
    return isinstance(node, ast.Constant) and node.value is None


def _without_none(annotation: ast.expr | None) -> ast.expr | None:
    match annotation:
        case ast.BinOp(inner, ast.BitOr(), ast.Constant(None)) | ast.Subscript(
            ast.Name("Optional"), inner
        ):
            return inner
    return annotation


def _unquoted(annotation: ast.expr | None) -> ast.expr | None:
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        with suppress(SyntaxError, ValueError):
            return ast.parse(annotation.value, mode="eval").body
    return annotation


def _links(source: Source) -> Links:
    return Links(source.tree)


def _described(linked: Linked) -> str:
    nodes = linked.nodes
    links, numbers = (
        [f"`{name}`" for name in nodes.fields if nodes.fields[name] == kind]
        for kind in ("link", "int")
    )
    return (
        f"`{linked.name}` is {'`None` or ' * nodes.may_be_none}a tree of `{linked.size.name}` "
        f"instances of just `{nodes.name}`, which has no node twice under {listed(links)}, with "
        + (f"integers for {listed(numbers)} and " if numbers else "")
        + "every field set"
    )


def _is_vague(annotation: ast.expr | None) -> bool:
    """Whether it leaves the items of a list or a tuple to be guessed."""
    words = re.findall(r"\w+", ast.unparse(annotation) if annotation else "")
    return "int" not in words and not {*_LISTS, "tuple", "Tuple"}.isdisjoint(words)


@lru_cache(maxsize=1024)
def _stores(method: Definition) -> list[tuple[str, ast.expr | None, ast.expr | None]]:
    """The name, annotation and value of each field that a method assigns on its receiver."""
    receivers = [parameter.arg for parameter in _parameters(method)[:1]]
    found = []
    for node in ast.walk(method.node):
        pairs: list[tuple[ast.expr, ast.expr | None, ast.expr | None]] = []
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                pairs = [(t, None, v) for t, v in zip(targets, values, strict=False)]
            case ast.Assign(targets, value):
                pairs = [(target, None, value) for target in targets]
            case ast.AnnAssign(target, annotation, optional):
                pairs = [(target, annotation, optional)]
            case ast.Attribute(ctx=ast.Store()):
                pairs = [(node, None, None)]
        for place, stated, assigned in pairs:
            if isinstance(place, ast.Attribute) and ast.unparse(place.value) in receivers:
                found.append((place.attr, stated, assigned))
    return found


def _is_real_draw(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and last_name(node.func) in ("random", "uniform")


def _weights(node: ast.Call) -> ast.expr | None:
    named = [
        keyword.value for keyword in node.keywords if keyword.arg in ("weights", "cum_weights")
    ]
    return next(iter(node.args[1:] + named), None) if last_name(node.func) == "choices" else None


def _complemented(weights: ast.expr) -> Iterator[ast.expr]:
    """Each `p` of a `1 - p`."""
    for node in ast.walk(weights):
        match node:
            case ast.BinOp(ast.Constant(1), ast.Sub(), probability):
                yield probability


def _summands(node: ast.expr) -> list[ast.expr]:
    """The parts of a probability that are probabilities too, and not counts as in `1 / n`."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        return _summands(node.left) + _summands(node.right)
    return [node]
