"""What a global name means, across a file and the sibling modules that it imports.

A name has a meaning only if one unconditional statement gives it one for good.
"""

from __future__ import annotations

import ast
import builtins
import random
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import tachis_py
from tachis_py.frontend.items import SourceError
from tachis_py.frontend.limits import DEEPEST_NESTING
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import Binding, Import, Source, load, root_name


@dataclass(frozen=True, slots=True)
class External:
    """Something from outside the project, by its dotted name: `builtins.len`, `random`."""

    name: str


@dataclass(frozen=True, slots=True)
class Class:
    source: Source
    node: ast.ClassDef


@dataclass(frozen=True, slots=True)
class Definition:
    """A function at the top level, or a method written in the class `owner`."""

    source: Source
    node: ast.FunctionDef
    owner: Class | None = None

    @property
    def name(self) -> str:
        return f"{self.owner.node.name}.{self.node.name}" if self.owner else self.node.name


@dataclass(frozen=True, slots=True)
class Assigned:
    """A global that is given the value of an expression."""

    source: Source
    name: str
    value: ast.expr


Entity: TypeAlias = External | Source | Class | Definition | Assigned

GENERATOR_CLASSES = ("random.Random", "random.SystemRandom", "secrets.SystemRandom")
_STAR_EXPORTS = {"random": random.__all__, "tachis_py": tachis_py.__all__}
_READERS = {
    *(External(f"builtins.{name}") for name in ("len", "list", "min", "max", "sorted", "sum")),
    *(External(name) for name in ("random.choice", "random.sample", "secrets.choice")),
    *(External(name) for name in ("collections.Counter", "collections.deque")),
}
_REBOUND = "bind it once, at the top level, or pass it as an argument"


class Project:
    def __init__(self, main: Source) -> None:
        self.main = main
        self._modules: dict[Path, Source | SourceError] = {main.path.absolute(): main}
        self._resolving: set[tuple[Source, str]] = set()
        self.sources = [main]
        for source in self.sources:  # It grows as siblings are found.
            for node in source.nodes:
                if isinstance(node, Import):
                    self._load_imports(source, node)
        # Nothing counts as patched while the patches themselves are resolved.
        self._patched: set[str | Entity | None] = set()
        self._patched = {
            *(name for source in self.sources for name in source.patches[0]),
            *(o for s in self.sources for base in s.patches[1] for o in self._owners(s, base)),
        }

    @property
    def paths(self) -> tuple[Path, ...]:
        return (self.main.path, *(path for path in list(self._modules)[1:] if path.is_file()))

    @cached_property
    def attribute_names(self) -> set[str]:
        """Every name that an instance of one of the project's classes may have."""
        names = set()
        for node in (node for source in self.sources for node in source.nodes):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                names.add(node.attr)
            elif isinstance(node, ast.ClassDef):
                if any(ast.unparse(base).endswith("Enum") for base in node.bases):
                    names |= {"name", "value"}
                for member in node.body:
                    match member:
                        case (
                            ast.FunctionDef(name)
                            | ast.AnnAssign(ast.Name(name))
                            | ast.Assign([ast.Name(name)])
                        ):
                            names.add(name)
        return names

    @cached_property
    def mentions_deque(self) -> bool:
        return any("deque" in source.text for source in self.sources)

    @cached_property
    def changeable_names(self) -> set[str]:
        """The names of which some mention does more than look inside a list, a set or a dict."""
        names = set()
        for source in self.sources:
            read = set(self._looked_into(source))
            for node in source.nodes:
                match node:
                    case (
                        ast.Name(name, ast.Load()) | ast.Attribute(_, name) | ast.alias(name, str())
                    ) if node not in read:
                        names.add(name)
        return names

    def _looked_into(self, source: Source) -> Iterator[ast.expr]:
        for node in source.nodes:
            match node:
                case (
                    ast.Subscript(inner, _, ast.Load())
                    | ast.For(_, inner)
                    | ast.comprehension(_, inner)
                    | ast.Compare(_, [ast.In() | ast.NotIn()], [inner])
                    | ast.Attribute(inner, "get" | "items" | "keys" | "values" | "index" | "count")
                ):
                    yield inner
                case ast.Call(callee, given, named) if root_name(callee) not in source.local_names:
                    reader = self.try_resolve(source, callee)
                    if reader == External("random.choices"):
                        yield from given + [keyword.value for keyword in named]
                    elif reader in _READERS:
                        yield from given[:1]

    def resolve(self, source: Source, node: ast.expr, early: bool = False) -> Entity | None:
        """The meaning of a dotted name in the globals of `source`; None for other expressions.

        An `early` expression is evaluated as the module loads, so it sees only what is above it.
        """
        match node:
            case ast.Name(name):
                bindings = source.bindings.get(name, [])
                if early and bindings and bindings[0].statement.lineno >= node.lineno:
                    raise Refusal(f"`{name}` before its definition", "define it first")
                return self.lookup(source, name)
            case ast.Attribute(base, name):
                entity = self.resolve(source, base, early)
                return entity and self.attribute(entity, name)
            case ast.Call(function) if early:
                callee = self.resolve(source, function, early)
                if callee == External("logging.getLogger"):
                    return External("logging")
                if isinstance(callee, External) and callee.name in GENERATOR_CLASSES:
                    return External("random")
        return None

    def try_resolve(self, source: Source, node: ast.expr) -> Entity | None:
        try:
            return self.resolve(source, node)
        except Refusal:
            return None

    def lookup(self, source: Source, name: str) -> Entity:
        if entity := self._global(source, name):
            return entity
        if hasattr(builtins, name) or name == "__file__":
            self.check_unpatched(name, External("builtins"))
            return External(f"builtins.{name}")
        raise Refusal(f"the undefined name `{name}`", "define or import it")

    def attribute(self, entity: Entity, name: str) -> Entity | None:
        """An attribute of a module or of something external."""
        if isinstance(entity, External):
            self.check_unpatched(name, entity)
            return External(f"{entity.name}.{name}")
        if not isinstance(entity, Source):
            return None
        package = entity.path.name == "__init__.py"
        if found := self._global(entity, name) or (
            package and self._find(entity.path.parent, name)
        ):
            return found
        raise Refusal(f"`{name}`, which {entity.path.name} does not define,", "define it")

    def check_unpatched(self, name: str, owner: Source | External | None = None) -> None:
        """Refuses an attribute of a module, or with no `owner` of a class, that may be assigned."""
        if owner in self._patched:
            raise Refusal("patching by `exec`, `setattr` or the like", "name what is assigned")
        if name in self._patched:
            raise Refusal(f"`{name}`, which is assigned as an attribute,", _REBOUND)

    def _owners(self, source: Source, base: ast.expr | None) -> list[Entity | None]:
        """What an expression that is patched may stand for; None for any class."""
        if base is None:
            return [source]
        entity = self.try_resolve(source, base)
        if isinstance(entity, Source | External):
            return [entity]
        return [None] if entity else [None, source, External(ast.unparse(base))]

    def imported(self, source: Source, statement: Import, alias: ast.alias) -> Entity:
        """What one name of an import statement is bound to."""
        if isinstance(statement, ast.Import):
            return self._module(source, alias.name if alias.asname else alias.name.split(".")[0])
        module = self._module(source, statement.module or "", statement.level)
        entity = self.attribute(module, alias.name)
        assert entity is not None
        return entity

    def _global(self, source: Source, name: str) -> Entity | None:
        self.check_unpatched(name, source)
        if (source, name) in self._resolving:
            return None
        if len(self._resolving) > DEEPEST_NESTING:
            raise Refusal(
                f"a chain of more than {DEEPEST_NESTING} names for one thing", "shorten it"
            )
        self._resolving.add((source, name))
        try:
            meanings = {self._starred(source, name, b) for b in source.bindings.get("*", [])}
            meanings |= {self._meaning(source, name, b) for b in source.bindings.get(name, [])}
        finally:
            self._resolving.remove((source, name))
        meanings.discard(None)
        if len(meanings) > 1:
            raise Refusal(f"the global `{name}`, which is bound more than once,", _REBOUND)
        return meanings.pop() if meanings else None

    def _meaning(self, source: Source, name: str, binding: Binding) -> Entity:
        match binding.statement, binding.node:
            case ast.FunctionDef() as node, binder if binder is node:
                return Definition(source, node)
            case ast.ClassDef() as node, binder if binder is node:
                return Class(source, node)
            case (ast.Import() | ast.ImportFrom()) as statement, ast.alias() as alias:
                return self.imported(source, statement, alias)
            case (
                ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value),
                binder,
            ) if binder is target:
                return self.resolve(source, value, early=True) or Assigned(source, name, value)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)), ast.Name() as binder if (
                binder in targets
                and len(targets) == len(values)
                and not any(isinstance(part, ast.Starred) for part in targets + values)
            ):
                return Assigned(source, name, values[targets.index(binder)])
        raise Refusal(f"the global `{name}`, which may change or be unset,", _REBOUND)

    def _starred(self, source: Source, name: str, binding: Binding) -> Entity | None:
        statement = binding.statement
        if isinstance(statement, ast.ImportFrom):
            module = self._module(source, statement.module or "", statement.level)
            if isinstance(module, External) and module.name in _STAR_EXPORTS:
                return self.attribute(module, name) if name in _STAR_EXPORTS[module.name] else None
            if isinstance(module, Source) and "__all__" not in module.bindings:
                return None if name.startswith("_") else self._global(module, name)
        raise Refusal(f"`import *`, which may rebind `{name}`,", "import each name by itself")

    def _load_imports(self, source: Source, statement: Import) -> None:
        for alias in statement.names:
            name, level = alias.name, 0
            if isinstance(statement, ast.ImportFrom):
                name, level = f"{statement.module or ''}.{name}", statement.level
            try:
                self._module(source, name, level)
            except Refusal:
                continue  # It is reported if a function uses it.

    def _module(self, source: Source, dotted: str, level: int = 0) -> Source | External:
        parts = [part for part in dotted.split(".") if part]
        module: Source | None = None
        if level:
            folder = source.path.absolute().joinpath(*[".."] * level).resolve()
            module = self._load(folder / "__init__.py")
        elif parts[0] != "tachis_py" and parts[0] not in sys.builtin_module_names:
            for folder in self._search_path(parts[0]):
                module = module or self._find(folder, parts[0])
            parts = parts[1:]
        if module is None:
            return External(dotted)
        for part in parts:
            if module.path.name != "__init__.py" or not (
                module := self._find(module.path.parent, part)
            ):
                raise Refusal(f"the module `{dotted}`, which was not found,", "check the import")
        return module

    def _search_path(self, name: str) -> list[Path]:
        """Where Python looks before its own library, for a script or a member of a package."""
        folder = root = self.main.path.absolute().parent
        while (root / "__init__.py").is_file() and root.parent != root:
            root = root.parent
        if name not in sys.stdlib_module_names:
            return [root, folder]
        is_library = (root / "os.py").is_file() and (root / "random.py").is_file()
        is_module = (root / f"{name}.py").is_file() or (root / name / "__init__.py").is_file()
        return [root] if is_module and not is_library else []

    def _find(self, folder: Path, name: str) -> Source | None:
        package, module = folder / name / "__init__.py", folder / f"{name}.py"
        if not package.is_file() and module.is_file():
            return self._load(module)
        return self._load(package) if package.parent.is_dir() else None

    def _load(self, path: Path) -> Source:
        if path not in self._modules:
            try:
                # A folder without `__init__.py` is a package all the same.
                source = load(path) if path.is_file() else Source(path, "", ast.Module([], []))
                self.sources.append(source)
                self._modules[path] = source
            except SourceError as error:
                self._modules[path] = error
        if isinstance(found := self._modules[path], SourceError):
            raise Refusal(f"a module that cannot be read ({found})", "mend that file")
        return found
