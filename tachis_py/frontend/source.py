"""One file, and the names that its statements bind. Nothing is ever run."""

from __future__ import annotations

import ast
import io
import os
import re
import sys
import tokenize
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TypeAlias

from tachis_py.frontend import newer
from tachis_py.frontend.items import SourceError

LARGEST_FILE = 5_000_000  # bytes

Import: TypeAlias = ast.Import | ast.ImportFrom
FunctionNode: TypeAlias = ast.FunctionDef | ast.AsyncFunctionDef
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_PRIVATE = re.compile(r"__(?<!\w__)\w+\b(?<!__)")


@dataclass(frozen=True, eq=False)
class Source:
    """It is parsed when first looked into, which raises `SourceError` if it is not Python."""

    path: Path
    data: bytes = field(repr=False)

    @cached_property
    def file(self) -> Path:
        return Path(os.path.abspath(self.path))

    @cached_property
    def text(self) -> str:
        with _reading(self.path):
            encoding, _ = tokenize.detect_encoding(io.BytesIO(self.data).readline)
            return io.TextIOWrapper(io.BytesIO(self.data), encoding).read()

    @cached_property
    def tree(self) -> ast.Module:
        with _reading(self.path):
            # Some errors, such as a stray `break`, are found only by compiling.
            compile(self.text, str(self.path), "exec", dont_inherit=True)
        return self.skim()

    def skim(self) -> ast.Module:
        """The tree, with no need to keep it or to know that the compiler accepts it."""
        if "tree" in vars(self):
            return self.tree
        with _reading(self.path):
            tree = ast.parse(self.text)
        if _PRIVATE.search(self.text):
            for node in in_scope.__wrapped__(tree):
                if isinstance(node, ast.ClassDef):
                    _mangle(node)
        return tree

    @cached_property
    def nodes(self) -> list[ast.AST]:
        return list(ast.walk(self.tree))

    def may_name(self, name: str) -> bool:
        """If not, no node has this name. Python mangles private names and normalises others."""
        return "__" in name or not self.text.isascii() or name in self.text

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def segment(self, node: ast.expr) -> str:
        """The text of an expression that is on one line."""
        return self.lines[node.lineno - 1].encode()[node.col_offset : node.end_col_offset].decode()


def opened(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise SourceError(path, None, f"cannot be read: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise SourceError(path, None, f"is larger than the limit of {LARGEST_FILE:,} bytes")
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise SourceError(path, None, "is in UTF-16, which Python does not read; save it as UTF-8")
    return Source(path, data)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    limit = sys.getrecursionlimit()
    try:
        # The compiler recurses in C, as deep as this limit lets it.
        sys.setrecursionlimit(min(limit, 2000))
        with warnings.catch_warnings(action="ignore"):
            yield
    except SyntaxError as error:
        python = "Python {}.{}".format(*sys.version_info)
        message = f"syntax error for {python}: {error.msg}{newer.advice(error)}"
        raise SourceError(path, error.lineno, message) from None
    except (ValueError, LookupError) as error:
        raise SourceError(path, None, f"is not Python text: {error}") from None
    except (RecursionError, MemoryError):
        raise SourceError(path, None, "is nested too deeply for Python to parse") from None
    finally:
        sys.setrecursionlimit(limit)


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
            for part in ("id", "attr", "arg", "name", "asname"):
                if isinstance(name := getattr(node, part, None), str):
                    setattr(node, part, mangled(name))


@lru_cache(maxsize=1 << 14)
def all_nodes(root: ast.AST) -> tuple[ast.AST, ...]:
    """As `ast.walk`, for a tree that is finished and is gone through many times."""
    return tuple(ast.walk(root))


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
    return ((name, node) for node in in_scope(root) if (name := bound_by(node)))


def bound_by(node: ast.AST) -> str | None:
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


def never_run(tree: ast.Module) -> set[ast.If]:
    """Each `if TYPE_CHECKING:` outside functions and classes."""
    found, pending = set(), list[ast.AST](tree.body)
    for statement in pending:
        match statement:
            case ast.If(ast.Name("TYPE_CHECKING") | ast.Attribute(_, "TYPE_CHECKING")):
                found.add(statement)
            case ast.Assign([ast.Name("TYPE_CHECKING")], value) if ast.unparse(value) != "False":
                return set()
            case ast.If() | ast.Try() | ast.ExceptHandler() | ast.With():
                pending += ast.iter_child_nodes(statement)
    return found
