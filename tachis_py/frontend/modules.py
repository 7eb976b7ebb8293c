"""Finds the user's modules as Python would, and all that a path in a summary may stand for."""

from __future__ import annotations

import builtins
import importlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from tachis_py.frontend.items import SourceError
from tachis_py.frontend.refusal import Refusal, Undefined
from tachis_py.frontend.shelf import Shelf
from tachis_py.frontend.source import Source
from tachis_py.frontend.summary import DEFINED

GENERATOR_CLASSES = ("random.Random", "random.SystemRandom", "secrets.SystemRandom")
# A global that one of these makes is taken for the module whose functions it has as methods.
STANDS_FOR = {"logging.getLogger": "logging", **dict.fromkeys(GENERATOR_CLASSES, "random")}
# Importing these does nothing else, so they can be asked what `import *` gives.
_ASKED = {
    "abc", "array", "ast", "base64", "binascii", "bisect", "calendar", "cmath", "collections",
    "collections.abc", "contextlib", "copy", "csv", "ctypes", "dataclasses", "datetime", "decimal",
    "enum", "errno", "fractions", "functools", "glob", "hashlib", "heapq", "io", "itertools",
    "json", "logging", "math", "numbers", "operator", "os", "os.path", "pathlib", "pickle",
    "pprint", "queue", "random", "re", "secrets", "select", "shutil", "signal", "socket", "stat",
    "statistics", "string", "struct", "sys", "tachis_py", "textwrap", "threading", "time",
    "tkinter", "turtle", "types", "typing", "unittest", "uuid", "warnings",
}  # fmt: skip
_PROJECT_FILES = ("pyproject.toml", "setup.py", "setup.cfg", ".git")


class Thing(NamedTuple):
    """An object, by where it comes from.

    A `global` is what a statement of `source` made and called `name`. A `family` is such a class
    or any subclass, and an `instance` is of one. What is `unknown` may be known by a `name`.
    """

    kind: Literal[
        "module", "library", "global", "family", "instance", "any module", "any class", "unknown"
    ]
    source: Source | None = None
    name: str = ""


def of_module(module: Source | str) -> Thing:
    return Thing("library", None, module) if isinstance(module, str) else Thing("module", module)


def search_path(main: Source, imports: Iterable[str]) -> tuple[Path, ...]:
    """Where Python looks before its own library, for a script or a member of a package."""
    folder = root = main.file.parent
    while (root / "__init__.py").is_file() and root.parent != root:
        root = root.parent
    tops = {path[1:].partition(".")[0].partition("/")[0] for path in imports} - {"", root.name}
    is_script = any((folder / top).is_dir() or (folder / f"{top}.py").is_file() for top in tops)
    above = (root, *root.parents)
    top = next((p for p in above if any((p / file).exists() for file in _PROJECT_FILES)), root)
    return tuple(dict.fromkeys([root, *[folder] * is_script, top / "src"]))


@cache
def library_exports(module: str) -> frozenset[str] | None:
    """What `import *` gives, if that is known."""
    with suppress(ImportError):
        if module in _ASKED:
            found = importlib.import_module(module)
            return frozenset(getattr(found, "__all__", [n for n in dir(found) if n[0] != "_"]))
    return None


class Modules:
    """A library's module is its dotted name."""

    def __init__(self, shelf: Shelf, folders: tuple[Path, ...]) -> None:
        self.shelf = shelf
        self.summary = shelf.summary
        self.folders = folders
        self.find = cache(self._find)
        self.exports = cache(self._exports)
        self.imports = cache(self._imports)
        self.packages = cache(self._packages)
        self._locate = cache(self._file)
        self._starred = cache(self._stars)
        self._globals: dict[tuple[Source, str], frozenset[Thing]] = {}
        self._asked: set[tuple[Source, str]] = set()
        self._cuts = 0

    def name(self, source: Source) -> str:
        path = source.file.with_suffix("")
        path = path.parent if path.name == "__init__" else path
        inside = [path.relative_to(f).parts for f in self.folders if f in path.parents]
        return ".".join(inside[0]) if inside else path.name

    def load(self, file: Path) -> Source:
        try:
            return self.shelf.source(file)
        except SourceError as error:
            raise unreadable(error) from None

    def child(self, package: Source, name: str) -> Path | None:
        """The file of a submodule."""
        is_package = package.path.name == "__init__.py"
        return self._locate(package.path.parent, name) if is_package else None

    def _find(self, source: Source, root: str) -> Source | str:
        """The module that the root of a path names."""
        files, is_whole = self._files(source, root)
        dotted = root[1:].replace("/", ".")
        if files and not is_whole:
            raise Undefined(f"the module `{dotted}`, which was not found,", "check the import")
        return self.load(files[-1]) if files else dotted

    def _files(self, source: Source, root: str) -> tuple[list[Path], bool]:
        """Those that importing a module runs, and whether the last is its own."""
        level, parts = len(root) - 1 - len(root[1:].lstrip("/")), root[1:].strip("/").split("/")
        if level:
            above = source.file.parents
            files = [above[min(level, len(above)) - 1] / "__init__.py"]
        elif top := self._top(parts.pop(0)):
            files = [top]
        else:
            return [], False
        for part in filter(None, parts):
            is_package = files[-1].name == "__init__.py"
            if not (file := is_package and self._locate(files[-1].parent, part)):
                return files, False
            files.append(file)
        return files, True

    def _top(self, name: str) -> Path | None:
        if name == "tachis_py" or name in sys.builtin_module_names:
            return None
        if name not in sys.stdlib_module_names:
            found = [file for folder in self.folders if (file := self._locate(folder, name))]
            return min(found, key=lambda file: not file.is_file(), default=None)
        root = self.folders[0]
        is_library = self._locate(root, "os") and self._locate(root, "random")
        file = None if is_library else self._locate(root, name)
        return file if file and file.is_file() else None

    def _file(self, folder: Path, name: str) -> Path | None:
        package, module = folder / name / "__init__.py", folder / f"{name}.py"
        with suppress(OSError):
            if not package.is_file() and module.is_file():
                return module
            return package if package.parent.is_dir() else None
        return None

    def _packages(self, source: Source) -> list[Path]:
        """Those around a module, which start to load before it."""
        found = []
        for folder in source.file.parents:
            if not (folder / "__init__.py").is_file():
                break
            found.append(folder / "__init__.py")
        return found

    def _imports(self, source: Source) -> list[tuple[Path, int, str]]:
        """Each file that the module may load, with the line and when."""
        found = []
        for path, line, when in self.summary(source).imports:
            root, _, name = path.partition(".")
            files, is_whole = self._files(source, root)
            if name and is_whole and files[-1].name == "__init__.py":
                with suppress(Refusal):
                    package = self.load(files[-1])
                    summary = self.summary(package)
                    for each in summary.exports or [] if name == "*" else [name]:
                        is_hidden = each in summary.bindings and package is not source
                        if not is_hidden and (file := self.child(package, each)):
                            files.append(file)
            found += [(file, line, str(when)) for file in files]
        return found

    def reach(self, files: list[Path], whens: tuple[str, ...]) -> Iterator[int]:
        """Adds all that the files load by imports of these kinds. Yields how many are done."""
        seen = set(files)
        for done, file in enumerate(files):
            yield done
            with suppress(Refusal):  # It is reported if a function uses it.
                for other, _, when in self.imports(self.load(file)):
                    if when in whens and other not in seen:
                        seen.add(other)
                        files.append(other)

    def loads_by(self, source: Source, line: int, other: Source) -> bool:
        """Whether `other` may be loaded by the time that `source` has loaded up to a line."""
        seen, pending = {source.file, *self.packages(source)}, [source]
        for module in pending:
            for file, at, when in self.imports(module):
                if when != "later" and file not in seen and (module is not source or at <= line):
                    if file == other.file:
                        return True
                    seen.add(file)
                    with suppress(Refusal):
                        pending.append(self.load(file))
        return False

    def _exports(self, module: Source, within: tuple[Source, ...] = ()) -> frozenset[str] | None:
        """`__all__`, with `?` in it if some of it is computed."""
        if (listed := self.summary(module).exports) is None:
            return None
        names = {name for name in listed if "." not in name}
        for path in set(listed) - names:
            match list(self.may_be(module, path.removesuffix(".__all__"))):
                case [Thing("module", Source() as other)] if other not in (module, *within):
                    inner = self._exports(other, (module, *within))
                    names |= {"?"} if inner is None else inner
                case _:
                    names.add("?")
        return frozenset(names)

    def _stars(self, source: Source) -> list[Source | str]:
        found: list[Source | str] = []
        for root in self.summary(source).stars:
            try:
                found.append(self.find(source, root))
            except Refusal:
                found.append(root[1:].replace("/", "."))
        return found

    def starred(self, source: Source, root: str) -> Source | str:
        """The module of an `import *`. One that cannot be read is as unknown as a library."""
        return self._starred(source)[self.summary(source).stars.index(root)]

    def providers(self, module: Source | str, name: str) -> Iterator[Source | str]:
        """The modules from which `from module import *` may bring a name."""
        pending = [module]
        for each in pending:
            exports = library_exports(each) if isinstance(each, str) else self.exports(each)
            if name[0] != "_" if exports is None else name in exports or "?" in exports:
                yield each
                if isinstance(each, Source):
                    pending += [other for other in self._starred(each) if other not in pending]

    def may_be(self, source: Source, path: str) -> frozenset[Thing]:
        root, *names = path.split(".")
        things = frozenset([self._root(source, root)])
        for name in names:
            things = frozenset().union(*(self.attribute(thing, name) for thing in things))
        if not things and root == "~" and names:
            if hasattr(builtins, names[0]):
                return frozenset([of_module(".".join(["builtins", *names]))])
            return frozenset([Thing("unknown", None, names[-1])])
        return things

    def _root(self, source: Source, root: str) -> Thing:
        match root[0]:
            case "~":
                return of_module(source)
            case "@":
                with suppress(Refusal):
                    return of_module(self.find(source, root))
            case "*":
                return Thing("any module")
            case "^":
                return Thing("family", source, root[1:]) if root[1:] else Thing("any class")
            case "=":
                return Thing("instance", source, root[1:])
        return Thing("unknown")

    def attribute(self, thing: Thing, name: str) -> frozenset[Thing]:
        if thing.kind == "library":
            return frozenset([of_module(f"{thing.name}.{name}")])
        if thing.kind != "module" or thing.source is None:
            return frozenset([Thing("unknown", None, name)])
        if (key := (thing.source, name)) in self._globals:
            return self._globals[key]
        if key in self._asked:
            self._cuts += 1
            return frozenset()
        self._asked.add(key)
        cuts = self._cuts
        try:
            found = frozenset(self._global(*key))
        finally:
            self._asked.remove(key)
        if cuts == self._cuts or not self._asked:  # Otherwise a cycle has left something out.
            self._globals[key] = found
        return found

    def _global(self, source: Source, name: str) -> Iterator[Thing]:
        for module in self._holders(source, name):
            if isinstance(module, str):
                yield of_module(f"{module}.{name}")
                continue
            if file := self.child(module, name):
                with suppress(Refusal):
                    yield of_module(self.load(file))
            for path in self.summary(module).bindings.get(name, []):
                if path == DEFINED or path.endswith("()"):
                    yield Thing("global", module, name)
                if path.endswith("()"):
                    made = (c.name for c in self.may_be(module, path[:-2]))
                    yield from (of_module(STANDS_FOR[c]) for c in made if c in STANDS_FOR)
                    yield Thing("unknown")
                elif path != DEFINED:
                    things = self.may_be(module, path)
                    yield from things
                    if any(thing.kind == "unknown" for thing in things):
                        yield Thing("global", module, name)

    def _holders(self, source: Source, name: str) -> set[Source | str]:
        """The module and those that it imports `*` from, whatever their `__all__` says."""
        seen: set[Source | str] = {source}
        pending = [source]
        for module in pending:
            for other in self._starred(module):
                if other not in seen:
                    if isinstance(other, Source):
                        pending.append(other)
                    elif name not in (library_exports(other) or ()):
                        continue
                    seen.add(other)
        return seen

    def contents(self, module: Source) -> Iterator[Thing]:
        """All that its attributes may be, and the modules that some come from."""
        for name in self.summary(module).bindings:
            yield from self.attribute(of_module(module), name)
        yield from map(of_module, self._starred(module))
        for file, _, _ in self.imports(module):
            with suppress(Refusal):
                yield of_module(self.load(file))

    def lineage(self, source: Source, name: str) -> list[Thing]:
        """A class and each of the user's that it may inherit from."""
        found = [Thing("global", source, name)]
        for cls in found:
            if cls.source:
                for path in self.summary(cls.source).bases.get(cls.name, []):
                    bases = (b for b in self.may_be(cls.source, path) if b.kind == "global")
                    found += [base for base in bases if base not in found]
        return found


def unreadable(error: SourceError) -> Refusal:
    return Refusal(f"a module that cannot be read ({error})", "mend that file")
