"""What one module imports, binds and does with names, read from its text alone.

A use of a name is `passed`, as to code that may do anything with it, unless it stands in one of
the places that `_Walker` knows to be harmless. A *path* says what is used: a root, then attributes.

| Root | Is |
| --- | --- |
| `~` | This module, so that `~.N` is its global `N` |
| `@a/b`, `@/b` | The module `a.b`, or `.b` |
| `*`, `^` | Any module, any class |
| `^C`, `=C` | This module's class `C` or a subclass, and an instance of one |
| `?` | Anything else: a parameter, say |
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from tachis_py.frontend.source import Import, bound_by, never_run

# An argument is the only positional one, the first, another, or an item of a display that is one.
# A class is also passed to its decorator, and an operand to a special method of the other one.
Slot: TypeAlias = Literal["only", "first", "other", "item", "decorated", "operand", "compared"]
# An import runs whenever the module loads, perhaps then, or when a function is called.
When: TypeAlias = Literal["surely", "perhaps", "later"]

DEFINED = "def"
_DICT = ".__dict__"
_READING_METHODS = {
    "copy", "count", "difference", "get", "index", "intersection", "isdisjoint", "issubset",
    "issuperset", "items", "keys", "union", "values",
}  # fmt: skip
_OTHER_CLASSES = {"__base__", "__bases__", "__mro__", "__subclasses__", "mro"}
_ON_THE_CLASS = {"__class_getitem__", "__init_subclass__", "__new__"}
_SETTERS = {"setattr": 3, "__setattr__": 3, "delattr": 2, "__delattr__": 2}
_REFLECTORS = {"$eval", "$exec", "$globals", "$locals", "$vars"}
_DOTTED = re.compile(r"\w+(\.\w+)+")


@dataclass
class Summary:
    """A `function` is the outermost one around some reflection, or empty if that surely runs."""

    imports: list[tuple[str, int, When]] = field(default_factory=list)
    stars: list[str] = field(default_factory=list)
    # `__all__`: names, paths of other modules' `__all__`, and `?` for what is computed.
    exports: list[str] | None = None
    # What each global is bound to: `DEFINED`, a path, or a path and `()` for a call of it.
    bindings: dict[str, list[str]] = field(default_factory=dict)
    bases: dict[str, list[str]] = field(default_factory=dict)
    # Path, callee, slot.
    passed: list[tuple[str, str, Slot]] = field(default_factory=list)
    # Paths of which an item is assigned, or an attribute used that might change a container.
    touched: list[str] = field(default_factory=list)
    # Owner, attribute, and whether it is a store and not just a string in a call with the owner.
    stores: list[tuple[str, str, bool]] = field(default_factory=list)
    # Owner, construct, function: any attribute of the owner may be assigned, or may be read.
    writes: list[tuple[str, str, str]] = field(default_factory=list)
    reads: list[tuple[str, str, str]] = field(default_factory=list)
    mentions: list[str] = field(default_factory=list)
    members: list[str] = field(default_factory=list)
    # The names of functions and classes, in any scope.
    defined: list[str] = field(default_factory=list)


def summarise(tree: ast.Module) -> Summary:
    return _Walker(tree).finished()


def module_path(dotted: str | None, level: int = 0) -> str:
    return "@" + "/" * level + (dotted or "").replace(".", "/")


def last_name(node: ast.expr) -> str:
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


@dataclass(eq=False)
class _Scope:
    """`owner` names the class whose body this is, and `receiver` a method's first parameter."""

    parent: _Scope | None
    function: str = ""
    is_late: bool = False
    owner: str | None = None
    receiver: str = "?"
    bound: dict[str, list[str]] = field(default_factory=dict)
    declared_global: set[str] = field(default_factory=set)

    def paths(self, path: str) -> Iterator[str]:
        """What a path may be whose root, `$name`, is a name in this scope."""
        root, dot, rest = path.partition(".")
        for meaning in self._roots(root[1:]) if root[0] == "$" else [root]:
            start, *names = (meaning + dot + rest).split(".")
            if "__class__" in names:
                place = names.index("__class__")
                start = "^" + start[1:] * (start[0] == "=" and place == 0)
                names = names[place + 1 :]
            yield ".".join([start, *names] if start[0] in "~@*" or not names else ["?", names[-1]])

    def _roots(self, name: str, is_innermost: bool = True) -> set[str]:
        if self.parent is None or name in self.declared_global:
            return {f"~.{name}"}
        if name not in self.bound or (self.owner is not None and not is_innermost):
            return self.parent._roots(name, False)
        own = {path if path[0] in "@^=" else "?" for path in self.bound[name]}
        return own if self.owner is None else own | {f"~.{name}"} | self.parent._roots(name, False)


class _Walker:
    def __init__(self, tree: ast.Module) -> None:
        self.summary = Summary()
        self.top = self.scope = _Scope(None)
        self.scopes = [self.top]
        self.is_sure = True
        self.never_run = never_run(tree)
        self.mentions: set[str] = set()
        self.members: set[str] = set()
        self.passed: set[tuple[_Scope, str, str, Slot]] = set()
        self.touched: set[tuple[_Scope, str]] = set()
        self.stores: set[tuple[_Scope, str, str, bool]] = set()
        self.writes: set[tuple[_Scope, str, str]] = set()
        self.reads: set[tuple[_Scope, str, str]] = set()
        for statement in tree.body:
            if not self._lists_exports(statement):
                self._visit(statement)

    def finished(self) -> Summary:
        """Only now is it known which names are local."""
        summary, bindings = self.summary, self.summary.bindings
        for scope in self.scopes:
            for name in (
                scope.bound if scope is self.top else scope.declared_global & {*scope.bound}
            ):
                for path in scope.bound[name]:
                    meanings = [path] if path == DEFINED else scope.paths(path.removesuffix("()"))
                    bindings.setdefault(name, []).extend(
                        m + "()" * path.count("(") for m in meanings
                    )
                if scope is not self.top:
                    self.stores.add((scope, "~", name, True))
        passed = set()
        for scope, path, callee, slot in self.passed:
            for meaning in scope.paths(path):
                if path in _REFLECTORS and meaning[0] == "~" and path[1:] not in bindings:
                    self.writes.add((scope, "~", path[1:]))
                if meaning[0] != "=" and meaning != "?":
                    passed |= {(meaning, each, slot) for each in scope.paths(callee)}
        summary.passed = sorted(passed)
        touched = {path for scope, raw in self.touched for path in scope.paths(raw)}
        summary.touched = sorted(path for path in touched if "." in path)
        summary.stores = sorted({(p, n, k) for s, raw, n, k in self.stores for p in s.paths(raw)})
        summary.writes, summary.reads = (
            sorted({(path, how, s.function) for s, raw, how in uses for path in s.paths(raw)})
            for uses in (self.writes, self.reads)
        )
        summary.bases = {
            name: [path for raw in bases for path in self.top.paths(raw)]
            for name, bases in summary.bases.items()
        }
        if "__all__" in bindings or ("~.__all__" in touched and summary.exports is not None):
            summary.exports = ["?"]
        names = ((name, paths) for scope in self.scopes for name, paths in scope.bound.items())
        summary.defined = sorted({name for name, paths in names if DEFINED in paths})
        summary.mentions, summary.members = sorted(self.mentions), sorted(self.members)
        return summary

    def _lists_exports(self, statement: ast.stmt) -> bool:
        before = self.summary.exports or []
        match statement:
            case ast.Assign([ast.Name("__all__")], value) | ast.AnnAssign(
                ast.Name("__all__"), _, ast.expr() as value
            ):
                listed = _listed(value, before)
            case ast.AugAssign(ast.Name("__all__"), ast.Add(), value) | ast.Expr(
                ast.Call(ast.Attribute(ast.Name("__all__"), "extend"), [value])
            ):
                listed = before + _listed(value, before)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("__all__"), "append"), [value])):
                listed = before + _listed(ast.List([value]), before)
            case _:
                return False
        self.summary.exports = listed
        return "?" not in listed

    def _visit(self, node: ast.AST) -> None:
        """Takes each expression within a node to be passed on, unless it is known to be not."""
        match node:
            case ast.expr():
                self._pass(self._path(node))
            case ast.Expr(value):
                self._look(value)
            case ast.MatchValue(value):
                self._operand(value, "compared")
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ) if self.scope is self.top:
                self._look_within(getattr(node, "annotation", None))
                self._bind(name, self._bound_to(value))
            case ast.Assign([ast.Tuple() as target], value):
                self._visit(target)
                self._look(value)
            case ast.AnnAssign(target, annotation, value):
                self._look_within(annotation)
                self._visit_all([target, value])
            case ast.AugAssign(target, _, value):
                self._touch(self._path(target, is_read=True))
                self._visit(target)
                self._operand(value, "operand")
            case ast.If(_, _, orelse) if node in self.never_run:
                self._visit_all(orelse)
            case ast.If(test, body, orelse) | ast.While(test, body, orelse):
                self._test(test)
                self._perhaps([*body, *orelse])
            case ast.For(target, items, body, orelse) | ast.AsyncFor(target, items, body, orelse):
                self._look(items)
                self._perhaps([target, *body, *orelse])
            case ast.Assert(test, message):
                self._test(test)
                self._visit_all([message])
            case ast.Raise(exception, cause):
                self._look_within(exception, cause)
            case ast.ExceptHandler(kinds, name, body):
                self._look_within(kinds)
                self._bind(name)
                self._perhaps(body)
            case ast.match_case(pattern, guard, body):
                self._perhaps([pattern, guard, *body])
            case ast.MatchClass(cls, patterns, _, named):
                self._look(cls)
                self._visit_all([*patterns, *named])
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                self._function(node)
            case ast.ClassDef():
                self._class(node)
            case ast.Import() | ast.ImportFrom():
                self._import(node)
            case ast.Global(names):
                self.scope.declared_global.update(names)
            case _:
                self._bind(bound_by(node))
                self._visit_all(ast.iter_child_nodes(node))

    def _visit_all(self, nodes: Iterable[ast.AST | None]) -> None:
        for node in nodes:
            if node is not None:
                self._visit(node)

    def _perhaps(self, nodes: Iterable[ast.AST | None]) -> None:
        was_sure, self.is_sure = self.is_sure, False
        self._visit_all(nodes)
        self.is_sure = was_sure

    def _path(self, node: ast.expr, is_read: bool = False) -> str:
        """Notes the uses within an expression. How it is itself used is for the caller to note."""
        is_stored = not is_read and isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
        match node:
            case ast.Name(name) if is_stored:
                self._bind(name)
            case ast.Name(name):
                self.mentions.add(name)
                return {"__builtins__": "@builtins", "__class__": "^"}.get(name, f"${name}")
            case ast.Constant(value):
                if isinstance(value, str) and value.isidentifier():
                    self.mentions.add(value)
            case ast.Attribute(base, name) if is_stored:
                self.members.add(name)
                self._store(self._path(base), name)
            case ast.Attribute(base, name):
                return self._attribute(self._path(base), name)
            case ast.Call():
                return self._call(node)
            case ast.Subscript(base, key):
                return self._item(self._path(base), key, is_stored)
            case ast.BinOp(left, _, right):
                self._operand(left, "operand", right)
                self._operand(right, "operand", left)
            case ast.Compare(left, [ast.Is() | ast.IsNot()], others):
                self._look(left, *others)
            case ast.Compare(left, [ast.In() | ast.NotIn()], [container]):
                self._operand(left, "compared")
                self._look(container)
            case ast.Compare(left, _, others):
                self._operand(left, "compared", others[0])
                for other in others:
                    self._operand(other, "compared", None if others[1:] else left)
            case ast.UnaryOp(_, operand):
                self._test(operand)
            case ast.Starred(value) | ast.FormattedValue(value, _, None) if not is_stored:
                self._look(value)
            case ast.IfExp(test, then, otherwise):
                self._test(test)
                self._visit_all([then, otherwise])
            case ast.Lambda(signature, body):
                self._enter(signature, [body], self.scope.function)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                self._comprehension(node)
            case _:
                self._visit_all(ast.iter_child_nodes(node))
        return "?"

    def _attribute(self, owner: str, name: str) -> str:
        self.mentions.add(name)
        if name in ("__globals__", "f_globals"):
            return "*" + _DICT
        if owner == "*":
            self.reads.add((self.scope, "*", "sys.modules"))
        if name == "__self__":
            self._pass(owner.rpartition(".")[0] or "?")
        if name in _OTHER_CLASSES:
            self._pass("^")
        if name in _READING_METHODS:
            self._read(owner)
        else:
            self._touch(owner)
        return f"{owner}.{name}"

    def _item(self, container: str, key: ast.expr, is_stored: bool) -> str:
        self._visit(key)
        container += _DICT * (container == "@builtins")  # `__builtins__` may be its dict.
        if container == "$sys.modules":
            if is_stored and (module := self._module_named(key)) != "*":
                self.writes.add((self.scope, module, "sys.modules"))
            return self._module_named(key)
        if container.endswith(_DICT) and (name := _text(key)).isidentifier():
            if not is_stored:
                return self._attribute(container.removesuffix(_DICT), name)
            self._store(container.removesuffix(_DICT), name)
        elif is_stored:
            self._touch(container)
        else:
            self._read(container)
        return "?"

    def _module_named(self, node: ast.expr) -> str:
        if isinstance(node, ast.Name) and node.id == "__name__":
            return "~"
        return module_path(_text(node)) if _text(node).replace(".", "").isidentifier() else "*"

    def _call(self, node: ast.Call) -> str:
        name, given, callee = last_name(node.func), node.args, self._path(node.func)
        if callee in ("$exec", "$eval") and given and not given[1:]:
            self._run(given[0], name)
        # These two are no worse for their arguments than the built-ins that stand in for them.
        if name == "join" and isinstance(getattr(node.func, "value", None), ast.Constant):
            callee = "@builtins.str"
        elif name == "__new__":
            callee = "@builtins.list"
        paths = []
        for place, argument in enumerate([*given, *(k.value for k in node.keywords if k.arg)]):
            if isinstance(argument, ast.Tuple | ast.List):
                for item in argument.elts:
                    self._pass(self._path(item), callee, "item")
            paths.append(
                "?" if isinstance(argument, ast.Tuple | ast.List) else self._path(argument)
            )
            is_first = place == 0 and bool(given)
            self._pass(
                paths[-1], callee, ("first" if given[1:] else "only") if is_first else "other"
            )
        self._look(*(keyword.value for keyword in node.keywords if not keyword.arg))
        self._patches(node, callee, paths[: len(given)])
        match name, given:
            case "globals", []:
                return "~" + _DICT
            case "locals" | "vars", [] if not self.scope.is_late:
                return ("~" if self.scope.owner is None else f"^{self.scope.owner}") + _DICT
            case "vars", [_]:
                return paths[0] + _DICT
            case "type", [_]:
                return paths[0] + ".__class__"
            case "super", _:
                return self.scope.receiver
            case "getattr", [_, key, *_] if _text(key).isidentifier():
                return self._attribute(paths[0], _text(key))
            case "getattr", [_, _, *_]:
                self.reads.add((self.scope, paths[0], name))
            case "import_module" | "__import__", [key, *_]:
                if (module := self._module_named(key))[0] == "@":
                    self.summary.imports.append((module, node.lineno, "later"))
                return module if name == "import_module" or "/" not in module else "*"
            case "classmethod", [_] if self.scope.owner not in (None, "?"):
                self.writes.add((self.scope, f"^{self.scope.owner}", name))
            case "getmodule", _:
                return "*"
        return "?"

    def _patches(self, node: ast.Call, callee: str, paths: list[str]) -> None:
        """Signs that a call assigns an attribute. Without any, its arguments are still passed."""
        name, given = last_name(node.func), node.args
        if name in ("patch", "setattr", "delattr") and given and _DOTTED.fullmatch(_text(given[0])):
            module, *owners, attribute = _text(given[0]).split(".")
            self._store(".".join([module_path(module), *owners]), attribute)
        elif name in _SETTERS and given:
            is_bound = name[0] == "_" and len(given) < _SETTERS[name]
            owner = callee.rpartition(".")[0] or "?" if is_bound else paths[0]
            key = given[0 if is_bound or not given[1:] else 1]
            if _text(key):
                self._store(owner, _text(key))
            else:
                self.writes.add((self.scope, owner, name))
        elif name not in ("getattr", "hasattr", "print"):
            parts = [p for a in given for p in getattr(a, "elts", getattr(a, "keys", [a]))]
            words = [text for part in parts if (text := _text(part)).isidentifier()]
            self.stores |= {(self.scope, p, w, False) for p in paths if p != "?" for w in words}

    def _run(self, code: ast.expr, how: str) -> None:
        """An expression that is written out, and binds nothing, is as good as code."""
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse("" if ":=" in _text(code) else _text(code), mode="eval")
            self._visit(tree.body)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            self.writes |= {(self.scope, "~", how), (self.scope, "?", how)}
            self.reads.add((self.scope, "~", how))

    def _pass(self, path: str, callee: str = "?", slot: Slot = "other") -> None:
        if path.endswith(_DICT) and not (slot != "item" and callee in ("$dict", "$print", "$len")):
            self._touch(path)
        elif path.endswith(_DICT) or path == "$sys.modules":
            self._read(path)
        elif path != "?":
            self.passed.add((self.scope, path, callee, slot))

    def _touch(self, path: str) -> None:
        self._read(path)
        if path.endswith(_DICT):
            owner = path.removesuffix(_DICT)
            self.writes.add((self.scope, owner, "globals()" if owner in "~*" else "__dict__"))
        elif path != "?":
            self.touched.add((self.scope, path))

    def _read(self, path: str) -> None:
        """Looking into a namespace gives away all that it holds."""
        if path.endswith(_DICT):
            owner = path.removesuffix(_DICT)
            self.reads.add((self.scope, owner, "globals()" if owner in "~*" else "__dict__"))
        elif path == "$sys.modules":
            self.reads.add((self.scope, "*", "sys.modules"))

    def _store(self, owner: str, name: str) -> None:
        if name in ("__bases__", "__class__", "__dict__"):
            self.writes.add((self.scope, owner, name))
        else:
            self.stores.add((self.scope, owner, name, True))

    def _operand(self, node: ast.expr, slot: Slot, other: ast.expr | None = None) -> None:
        if isinstance(other, ast.Constant) or (isinstance(other, ast.List) and slot == "operand"):
            self._look(node)
        else:
            self._pass(self._path(node), slot=slot)

    def _look(self, *nodes: ast.expr) -> None:
        for node in nodes:
            self._read(self._path(node))

    def _test(self, node: ast.expr) -> None:
        if isinstance(node, ast.BoolOp):
            for part in node.values:
                self._test(part)
        else:
            self._path(node)

    def _look_within(self, *nodes: ast.expr | None) -> None:
        """For types, as in an annotation."""
        for node in nodes:
            match node:
                case ast.Subscript(base, item):
                    self._look_within(base, item)
                case ast.Tuple(items) | ast.List(items):
                    self._look_within(*items)
                case ast.expr():
                    self._look(node)

    def _bind(self, name: str | None, path: str = "?") -> None:
        if name:
            self.scope.bound.setdefault(name, []).append(path)
            if self.scope.owner is not None:
                self.members.add(name)

    def _bound_to(self, value: ast.expr) -> str:
        """A second global name for something is followed, so it need not count as passed."""
        path = self._path(value)
        if path.endswith(_DICT) or path in ("$sys.modules", *_REFLECTORS):
            self._pass(path)
            return "?"
        if path == "?" and isinstance(value, ast.Call) and _is_dotted(value.func):
            return f"${ast.unparse(value.func)}()"
        return path

    def _import(self, node: Import) -> None:
        when: When = "later" if self.scope.is_late else "surely" if self.is_sure else "perhaps"
        for alias in node.names:
            if isinstance(node, ast.Import):
                module = module_path(alias.name)
                path = module if alias.asname else module.partition("/")[0]
            else:
                module = module_path(node.module, node.level)
                path = f"{module}.{alias.name}"
            loaded = module if isinstance(node, ast.Import) else path
            self.summary.imports.append((loaded, node.lineno, when))
            if alias.name == "*":
                self.summary.stars.append(module)
            else:
                self._bind(bound_by(alias), path)
            if alias.asname:
                self.mentions.add(alias.name)

    def _function(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
        self._bind(node.name, DEFINED)
        if node.name == "__set_name__":  # It is handed each class that holds an instance.
            self._pass("^")
        self._look_within(node.returns, *node.decorator_list)
        callees = [d.func if isinstance(d, ast.Call) else d for d in node.decorator_list]
        decorators, receiver = set(map(last_name, callees)), None
        if (owner := self.scope.owner) not in (None, "?") and "staticmethod" not in decorators:
            is_on_class = "classmethod" in decorators or node.name in _ON_THE_CLASS
            receiver = f"{'^' if is_on_class else '='}{owner}"
        # A special method, and what a decorator is given, can be called with no mention of it.
        is_hidden = node.name.startswith("__") or decorators - {
            "classmethod",
            "spec",
            "staticmethod",
        }
        function = self.scope.function if self.scope.is_late else "" if is_hidden else node.name
        self._enter(node.args, node.body, function, receiver)

    def _enter(
        self,
        signature: ast.arguments,
        body: Iterable[ast.AST],
        function: str,
        receiver: str | None = None,
    ) -> None:
        self._visit_all([*signature.defaults, *signature.kw_defaults])
        positional = signature.posonlyargs + signature.args
        given = [*positional, signature.vararg, *signature.kwonlyargs, signature.kwarg]
        self._look_within(*(parameter.annotation for parameter in given if parameter))
        inner = _Scope(self.scope, function, True, None, receiver or self.scope.receiver)
        inner.bound = {parameter.arg: ["?"] for parameter in given if parameter}
        if receiver and positional:
            inner.bound[positional[0].arg] = [receiver]
        self._within(inner, body)

    def _within(self, inner: _Scope, body: Iterable[ast.AST]) -> None:
        outer, self.scope = self.scope, inner
        self.scopes.append(inner)
        self._visit_all(body)
        self.scope = outer

    def _comprehension(
        self, node: ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
    ) -> None:
        outer, (first, *others) = self.scope, node.generators
        self._look(first.iter)
        inner = _Scope(outer, outer.function, outer.is_late, None, outer.receiver)
        self._within(inner, [clause.target for clause in node.generators])
        targets = set(inner.bound)
        tests = [ast.Assert(test) for clause in node.generators for test in clause.ifs]
        results = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
        self._within(inner, [*(ast.Expr(clause.iter) for clause in others), *tests, *results])
        for name in inner.bound.keys() - targets:  # By `:=`, which binds outside.
            del inner.bound[name]
            self._bind(name)

    def _class(self, node: ast.ClassDef) -> None:
        self._bind(node.name, DEFINED)
        outer, itself = self.scope, f"${node.name}"
        for decorator in node.decorator_list:
            self._look(decorator)
            callee = decorator.func if isinstance(decorator, ast.Call) else decorator
            self._pass(
                itself, f"${ast.unparse(callee)}" if _is_dotted(callee) else "?", "decorated"
            )
        for keyword in node.keywords:
            self._pass(itself, self._path(keyword.value) if keyword.arg == "metaclass" else "?")
            self._visit(keyword.value)
        self._look_within(*node.bases)
        bases = [base.value if isinstance(base, ast.Subscript) else base for base in node.bases]
        if outer is self.top:
            paths = (f"${ast.unparse(base)}" if _is_dotted(base) else "?" for base in bases)
            self.summary.bases.setdefault(node.name, []).extend(paths)
        if any(last_name(base).endswith("Enum") for base in bases):
            self.members |= {"name", "value"}
        # The receiver of a metaclass's method is another class.
        is_meta = any(last_name(base).endswith(("type", "Meta")) for base in bases)
        owner = "?" if is_meta else node.name if outer is self.top else "-"
        self._within(_Scope(outer, outer.function, outer.is_late, owner), node.body)


def _text(node: ast.expr | None) -> str:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _is_dotted(node: ast.expr) -> bool:
    return _is_dotted(node.value) if isinstance(node, ast.Attribute) else isinstance(node, ast.Name)


def _listed(node: ast.expr, before: list[str]) -> list[str]:
    match node:
        case ast.List(items) | ast.Tuple(items):
            return [
                name
                for item in items
                for name in (
                    _listed(item.value, before)
                    if isinstance(item, ast.Starred)
                    else [_text(item) if _text(item).isidentifier() else "?"]
                )
            ]
        case ast.BinOp(left, ast.Add(), right):
            return _listed(left, before) + _listed(right, before)
        case ast.Name("__all__"):
            return before
        case ast.Attribute(base, "__all__") if _is_dotted(base):
            return [f"~.{ast.unparse(node)}"]
    return ["?"]
