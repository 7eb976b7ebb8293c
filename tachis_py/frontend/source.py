"""One parsed file, and the names that it binds at the top level. Nothing is ever run."""

from __future__ import annotations

import ast
import io
import sys
import tokenize
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TypeAlias

from tachis_py.frontend.items import SourceError

LARGEST_FILE = 5_000_000  # bytes

Import: TypeAlias = ast.Import | ast.ImportFrom
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass(frozen=True, slots=True)
class Binding:
    """The node that binds a name, within a statement at the top level."""

    node: ast.AST
    statement: ast.stmt


@dataclass(frozen=True, eq=False)
class Source:
    path: Path
    text: str
    tree: ast.Module

    @cached_property
    def nodes(self) -> list[ast.AST]:
        return list(ast.walk(self.tree))

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def bindings(self) -> dict[str, list[Binding]]:
        """Every place that may bind each global. A star import is under `*`."""
        found = defaultdict(list)
        for statement in self.tree.body:
            for name, node in binders(statement):
                found[name].append(Binding(node, statement))
        has_globals = any(isinstance(node, ast.Global) for node in self.nodes)
        for scope in self.nodes if has_globals else ():
            if isinstance(scope, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
                names = declared(scope.body, ast.Global)
                for name, node in (b for statement in scope.body for b in binders(statement)):
                    if name in names:
                        found[name].append(Binding(node, ast.Pass(lineno=scope.lineno)))
        return dict(found)

    @cached_property
    def local_names(self) -> set[str]:
        """Every name that hides a global in some part of the file."""
        at_top = {binding.node for bindings in self.bindings.values() for binding in bindings}
        bound = {_bound_by(node) for node in self.nodes if node not in at_top}
        return {n.arg for n in self.nodes if isinstance(n, ast.arg)} | set(filter(None, bound))

    @cached_property
    def patches(self) -> tuple[set[str], list[ast.expr | None]]:
        """The attributes of modules and classes that this file may assign.

        First their names. Then the objects of which it may assign any; None for its own globals.
        """
        roots = {"cls", "type"}
        roots |= {node.name for node in self.nodes if isinstance(node, ast.ClassDef)}
        imported = {bound_name(node) for node in self.nodes if isinstance(node, ast.alias)}
        for node in self.nodes:
            match node:
                case ast.Assign([ast.Name(name)], value) if root_name(value) in imported:
                    roots.add(name)
                case ast.Assign([ast.Name(name)], ast.Name(other)) if other in roots:
                    roots.add(name)
        roots |= imported
        names, wholly = set[str](), list[ast.expr | None]()
        for node in self.nodes:
            match node:
                case ast.Attribute(
                    base, "__code__" | "__defaults__" | "__kwdefaults__", ast.Store()
                ):
                    names.add(ast.unparse(base).rpartition(".")[2])
                case ast.Attribute(base, name, ast.Store() | ast.Del()) if root_name(base) in roots:
                    names.add(name)
                case ast.Call(ast.Name("setattr"), [base, key, _]) if root_name(base) in roots:
                    if isinstance(key, ast.Constant):
                        names.add(str(key.value))
                    else:
                        wholly.append(base)
                case (
                    ast.Call(ast.Name("exec"), [_])
                    | ast.Subscript(ast.Call(ast.Name("globals")), _, ast.Store() | ast.Del())
                    | ast.Attribute(ast.Call(ast.Name("globals")), "update")
                ):
                    wholly.append(None)
        return names, wholly

    def segment(self, node: ast.expr) -> str:
        """The text of an expression that is on one line."""
        return self.lines[node.lineno - 1].encode()[node.col_offset : node.end_col_offset].decode()


def load(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise SourceError(path, None, f"cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise SourceError(path, None, f"is larger than the limit of {LARGEST_FILE:,} bytes")
    return _parse(path, data)


@lru_cache(maxsize=256)
def _parse(path: Path, data: bytes) -> Source:
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise SourceError(path, None, "is in UTF-16, which Python does not read; save it as UTF-8")
    limit = sys.getrecursionlimit()
    try:
        # The compiler recurses in C, as deep as this limit lets it.
        sys.setrecursionlimit(min(limit, 2000))
        encoding, _ = tokenize.detect_encoding(io.BytesIO(data).readline)
        text = io.TextIOWrapper(io.BytesIO(data), encoding).read()
        with warnings.catch_warnings(action="ignore"):
            # Some errors, such as a stray `break`, are found only by compiling.
            compile(text, str(path), "exec", dont_inherit=True)
            tree = ast.parse(text)
    except SyntaxError as error:
        python = "Python {}.{}".format(*sys.version_info)
        raise SourceError(path, error.lineno, f"syntax error for {python}: {error.msg}") from None
    except (ValueError, LookupError) as error:
        raise SourceError(path, None, f"is not Python text: {error}") from None
    except (RecursionError, MemoryError):
        raise SourceError(path, None, "is nested too deeply for Python to parse") from None
    finally:
        sys.setrecursionlimit(limit)
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            _mangle(node)
    return Source(path, text, tree)


def _mangle(definition: ast.ClassDef) -> None:
    """Renames `__x` to `_Class__x` in the body of a class, as the compiler does."""
    prefix = definition.name.lstrip("_")

    def mangled(name: str) -> str:
        private = prefix and name.startswith("__") and not name.endswith("__")
        return f"_{prefix}{name}" if private else name

    for node in (node for statement in definition.body for node in ast.walk(statement)):
        if isinstance(node, ast.Nonlocal | ast.Global):
            node.names = [mangled(name) for name in node.names]
        elif not isinstance(node, ast.keyword):
            for field in ("id", "attr", "arg", "name", "asname"):
                if isinstance(name := getattr(node, field, None), str):
                    setattr(node, field, mangled(name))


@lru_cache(maxsize=4096)
def in_scope(root: ast.AST) -> list[ast.AST]:
    """The nodes under `root` that run in the scope that it runs in.

    The inside of a comprehension is among them, apart from its targets.
    """
    found, pending = [], [root]
    while pending:
        found.append(node := pending.pop())
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, SCOPES):
            body = {
                id(part) for part in (node.body if isinstance(node.body, list) else [node.body])
            }
            children = [child for child in children if id(child) not in body]
        elif isinstance(node, ast.comprehension):
            children = children[1:]
        pending += reversed(children)
    return found


def declared(body: Sequence[ast.stmt], kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    nodes = (node for statement in body for node in in_scope(statement))
    return {name for node in nodes if isinstance(node, kind) for name in node.names}


def binders(root: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """The names that `root` binds or deletes in its own scope, each with the node that does."""
    return ((name, node) for node in in_scope(root) if (name := _bound_by(node)))


def _bound_by(node: ast.AST) -> str | None:
    match node:
        case ast.alias():
            return bound_name(node)
        case (
            ast.Name(name, ast.Store() | ast.Del())
            | ast.FunctionDef(name)
            | ast.AsyncFunctionDef(name)
            | ast.ClassDef(name)
            | ast.ExceptHandler(_, str(name))
            | ast.MatchAs(_, str(name))
            | ast.MatchStar(str(name))
            | ast.MatchMapping(_, _, str(name))
        ):
            return name
    return None


def bound_name(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def root_name(node: ast.expr) -> str | None:
    """The name that a chain of attributes, calls and subscripts starts from."""
    while isinstance(node, ast.Attribute | ast.Call | ast.Subscript):
        if isinstance(node, ast.Attribute) and node.attr == "__class__":
            return "type"
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else None
