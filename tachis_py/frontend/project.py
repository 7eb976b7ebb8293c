"""What a global name means, across a file and the user's modules that load with it.

A meaning is constant, or assumed with a sentence, or refused as `Changed`: see `changes`.
"""

from __future__ import annotations

import ast
import builtins
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TypeAlias, TypeVar, cast

from tachis_py.frontend.bindings import END, Binding, Bindings, Place
from tachis_py.frontend.changes import Cause, Evidence
from tachis_py.frontend.items import SourceError
from tachis_py.frontend.limits import DEEPEST_NESTING
from tachis_py.frontend.loading import Loader
from tachis_py.frontend.modules import STANDS_FOR, library_exports, unreadable
from tachis_py.frontend.provided import Assumption, Provided
from tachis_py.frontend.refusal import Changed, Fault, Refusal, Undefined
from tachis_py.frontend.source import FunctionNode, Import, Source, binders, bound_name, in_scope
from tachis_py.frontend.summary import last_name, module_path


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
    node: FunctionNode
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

_Result = TypeVar("_Result")

_REBOUND = "bind it once, at the top level, or pass it as an argument"
_EXPOSED = "what is passed on as a value is not changed: {}"
_REFLECTED = "reflection, such as {}, changes nothing that is used here"
_MAKERS = ("dict", "frozenset", "list", "set", "sorted", "split")
_MADE = (ast.List, ast.Set, ast.Dict, ast.ListComp, ast.SetComp, ast.DictComp, ast.BinOp)


class Project:
    def __init__(self, main: Source, loader: Loader | None = None) -> None:
        self.main = main
        loaded = (loader or Loader()).load(main)
        self.modules, self.sources = loaded.modules, loaded.sources
        self._files, self._changes = loaded.files, loaded.changes
        self._provided = Provided()
        self._is_vague_assumed = False
        self._target = ""
        self._bindings = cache(_bindings)
        self._resolving: set[tuple[Source, str, Place]] = set()
        self._known: dict[object, tuple[object, Iterable[Assumption]]] = {}

    @property
    def paths(self) -> tuple[Path, ...]:
        others = (file for file in self._files if file != self.main.file)
        return (self.main.path, *filter(Path.is_file, others))

    @property
    def attribute_names(self) -> set[str]:
        """Every name that an instance of one of the project's classes may have."""
        return self._changes.members

    @property
    def mentions(self) -> set[str]:
        """Every name that is used somewhere, as a variable, an attribute or a string."""
        return self._changes.mentions

    @cached_property
    def mentions_deque(self) -> bool:
        return any(b"deque" in source.data for source in self.sources)

    @contextmanager
    def assuming(self, vague: bool) -> Iterator[list[str]]:
        """Gives the sentences for all that is assumed within, `vague` evidence too if so asked."""
        outer, self._is_vague_assumed = (self._is_vague_assumed, self._target), vague
        try:
            with self._provided.collecting() as (_, sentences):
                yield sentences
        finally:
            self._is_vague_assumed, self._target = outer

    def assume(self, template: str, subject: str) -> None:
        """Subjects with the same template share a sentence, in place of its `{}`."""
        self._provided.add([Assumption(template, subject)])

    def remembered(self, method: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """Calls a method once for these arguments, but records what it assumes each time."""
        key = method.__qualname__, arguments, self._is_vague_assumed, self._target
        if key not in self._known:
            with self._provided.collecting() as (assumptions, _):
                self._known[key] = method(*arguments), assumptions
        self._provided.add(self._known[key][1])
        return cast(_Result, self._known[key][0])

    def resolve(self, source: Source, node: ast.expr, early: bool = False) -> Entity | None:
        """The meaning of a dotted name in the globals of `source`; None for other expressions.

        An `early` expression is evaluated as the module loads, so it sees only what is above it.
        """
        match node:
            case ast.Name(name):
                return self.lookup(source, name, (node.lineno, node.col_offset) if early else END)
            case ast.Attribute(base, name):
                entity = self.resolve(source, base, early)
                return entity and self.attribute(entity, name, source if early else None)
            case ast.Call(function) if early:
                callee = self.resolve(source, function, early)
                if isinstance(callee, External) and callee.name in STANDS_FOR:
                    return External(STANDS_FOR[callee.name])
        return None

    def try_resolve(self, source: Source, node: ast.expr, early: bool = False) -> Entity | None:
        try:
            return self.resolve(source, node, early)
        except Refusal:
            return None

    def lookup(self, source: Source, name: str, place: Place = END) -> Entity:
        if entity := self._global(source, name, place):
            return entity
        if _is_builtin(name):
            return self._external("builtins", name)
        if place == END and source.path.name == "__init__.py" and self.modules.child(source, name):
            return self._submodule(source, name)
        if place != END and self._bindings(source).named.get(name):
            raise Undefined(f"`{name}` before its definition", "define it first")
        self._check_not_for_typing(source, name)
        raise Undefined(f"the undefined name `{name}`", "define or import it")

    def attribute(self, entity: Entity, name: str, loading: Source | None = None) -> Entity | None:
        """An attribute of a module or of something external, perhaps as a module is `loading`."""
        if isinstance(entity, External):
            return self._external(entity.name, name)
        if not isinstance(entity, Source):
            return None
        if loading and len(self._bindings(entity).named.get(name, [])) > 1:
            self._check_loaded(entity, name, loading)
        return self._global(entity, name) or self._submodule(entity, name)

    def imported(self, source: Source, statement: Import, alias: ast.alias) -> Entity:
        """What one name of an import statement is bound to."""
        if isinstance(statement, ast.Import):
            return self._module(source, alias.name if alias.asname else bound_name(alias))
        module = self._module(source, statement.module, statement.level)
        if isinstance(module, Source) and (file := self.modules.child(module, alias.name)):
            place = (statement.lineno, statement.col_offset) if module is source else END
            return self._global(module, alias.name, place) or self.modules.load(file)
        entity = self.attribute(module, alias.name, source)
        assert entity is not None
        return entity

    def check_settled(self, source: Source, node: ast.expr) -> None:
        """Refuses an expression of the top level if a name in it has since got another meaning."""
        for part in in_scope(node):
            if isinstance(part, ast.Name) and (
                self.try_resolve(source, part, early=True) != self.try_resolve(source, part)
            ):
                raise Changed(f"the global `{part.id}`, which is bound more than once,", _REBOUND)

    def check_member(self, cls: Class, name: str, on_input: bool = False) -> None:
        """Raises `Changed` if a class may gain, lose or change a member after its definition.

        `on_input`, also if a field may hide it, of an instance that the program did not build.
        """
        place = cls.source, cls.node.name
        held = [
            node
            for ancestor in self.modules.lineage(*place)
            if ancestor.source
            for binding in self._bindings(ancestor.source).named.get(ancestor.name, [])
            for node in _members(binding.node).get(name, [])
        ]
        is_special = name.startswith("__") and name.endswith("__")
        self._judge(self._changes.of_member(*place, name, bool(held) or is_special), name)
        methods = [node for node in held if isinstance(node, FunctionNode)]
        if methods:
            self._judge(self._changes.of_code(cls.source, name), name)
        is_property = methods and all(
            {"property", "setter"} & set(map(last_name, m.decorator_list)) for m in methods
        )
        if on_input and not is_special and not is_property:
            self._judge(self._changes.of_field(*place, name), name, "which a field may hide")
            self.assume("no field of an input hides {}", f"`{cls.node.name}.{name}`")

    def check_target(self, definition: Definition) -> None:
        """Raises `Fault` unless its name means this function once the modules have loaded.

        Until `assuming` ends, reflection within it counts, though nothing may mention it.
        """
        source, node, owner = definition.source, definition.node, definition.owner
        self._target = node.name if node.name in self._changes.unmentioned else ""
        try:
            is_meant = self.lookup(source, (owner or definition).node.name) == (owner or definition)
            if owner:
                self.check_member(owner, node.name)
                members = _members(owner.node)[node.name]
                is_meant &= all(map(_is_accessor, members[members.index(node) + 1 :]))
        except (Changed, Undefined) as refusal:
            raise Fault(refusal.construct, refusal.advice) from None
        if not is_meant:
            raise Fault(f"a claim about `{definition.name}`, which is bound again,", "rename one")

    def is_only_read(self, assigned: Assigned) -> bool:
        """Whether a global list, set or dict keeps its items. Those may themselves change."""
        evidence = self._changes.of_contents(assigned.source, assigned.name)
        maker = last_name(assigned.value.func) if isinstance(assigned.value, ast.Call) else ""
        if evidence.explicit or maker == "defaultdict":
            return False
        self._judge(evidence, assigned.name)
        if not isinstance(assigned.value, _MADE) and maker not in _MAKERS:
            self.assume("nothing changes {} by another name", f"`{assigned.name}`")
        return True

    def _judge(
        self, evidence: Evidence, name: str, why: str = "which is assigned as an attribute"
    ) -> None:
        if evidence.explicit:
            raise Changed(f"`{name}`, {why} in `{evidence.explicit}`,", _REBOUND)
        vague, exposure = (
            next((cause for cause in causes if cause.function in ("", self._target)), None)
            for causes in (evidence.vague, evidence.exposure)
        )
        if vague:
            self._assume_harmless(vague, name)
        if exposure:
            self.assume(_EXPOSED, exposure.words)

    def _assume_harmless(self, cause: Cause, name: str, template: str = _REFLECTED) -> None:
        if not self._is_vague_assumed:
            what = f"`{name}`, which may be changed by {cause.words},"
            raise Changed(what, "name what that assigns")
        self.assume(template, cause.words)

    def _external(self, owner: str, name: str) -> External:
        self._judge(self._changes.of_global(owner, name), name)
        if owner.partition(".")[0] in ("random", "secrets"):
            self._judge(self._changes.of_generators, name, "whose generator is patched")
        return External(f"{owner}.{name}")

    def _module(self, source: Source, dotted: str | None, level: int = 0) -> Source | External:
        module = self.modules.find(source, module_path(dotted, level))
        return External(module) if isinstance(module, str) else module

    def _submodule(self, package: Source, name: str) -> Source:
        """One that is used as an attribute of its package, which only an import makes it."""
        dotted = f"{self.modules.name(package)}.{name}"
        if not (file := self.modules.child(package, name)):
            self._check_not_for_typing(package, name)
            raise Undefined(f"`{name}`, which {package.path.name} does not define,", "define it")
        if file not in self._files:
            is_lazy = "__getattr__" in self.modules.summary(package).bindings
            raise (Undefined if is_lazy else Fault)(
                f"`{dotted}`, which nothing imports,", "import it"
            )
        if not self._files[file]:
            self.assume("an import of {} has run", f"`{dotted}`")
        return self.modules.load(file)

    def _check_not_for_typing(self, source: Source, name: str) -> None:
        if name in self._bindings(source).for_typing:
            what = f"`{name}`, which is bound only under `TYPE_CHECKING`,"
            raise Fault(what, "import it for good, or quote the annotation")

    def _check_loaded(self, module: Source, name: str, user: Source) -> None:
        """Refuses a name that a cycle of imports may let `user` take too early."""
        named = self._bindings(module).named
        last = max((b.statement.lineno for b in named.get(name) or named["*"]), default=0)
        if self.modules.loads_by(module, last - 1, user):
            raise Changed(
                f"`{name}`, which is taken from a module that is still loading,", _REBOUND
            )

    def _global(self, source: Source, name: str, place: Place = END) -> Entity | None:
        return self.remembered(self._resolved, source, name, place)

    def _resolved(self, source: Source, name: str, place: Place) -> Entity | None:
        asked = source, name, place
        if asked in self._resolving:
            raise Changed(f"`{name}`, which is imported in a cycle,", _REBOUND)
        if len(self._resolving) > DEEPEST_NESTING:
            what = f"a chain of more than {DEEPEST_NESTING} names for one thing"
            raise Refusal(what, "shorten it")
        self._resolving.add(asked)
        try:
            return self._bound(*asked)
        finally:
            self._resolving.remove(asked)

    def _bound(self, source: Source, name: str, place: Place) -> Entity | None:
        self._judge(self._changes.of_global(source, name), name, "which may change through a store")
        bindings = self._bindings(source)
        sure, unsure = list(bindings.named.get(name, [])), dict[Binding, str]()
        for star in bindings.named.get("*", []):
            is_given, library = self._gives(source, star, name)
            if is_given:
                sure.append(star)
            elif library:
                unsure[star] = library
        state = bindings.in_force(sure, list(unsure), place)
        found = [binding for binding in sure if binding in state]
        meanings = self._meanings(source, name, found, is_sure=None not in state)
        for star in (star for star in unsure if star in state and (found or _is_builtin(name))):
            cause = Cause(f"`from {unsure[star]} import *`")
            self._assume_harmless(cause, name, "no name that is used here is rebound by {}")
        if len(meanings) > 1:
            raise Changed(f"the global `{name}`, which is bound more than once,", _REBOUND)
        entity = meanings.pop() if meanings else None
        if entity and place == END and (file := self.modules.child(source, name)) in self._files:
            child, line = self.modules.load(file), min(b.statement.lineno for b in found)
            if entity is not child and not self.modules.loads_by(source, line, child):
                raise Changed(f"`{name}`, which is also a submodule,", "rename one")
        if isinstance(entity, Definition):
            self._judge(self._changes.of_code(entity.source, entity.node.name), name)
        return entity

    def _meanings(
        self, source: Source, name: str, found: list[Binding], is_sure: bool
    ) -> set[Entity]:
        if found and not is_sure:
            if _is_builtin(name) or not self._is_vague_assumed:
                raise Changed(f"the global `{name}`, which may change or be unset,", _REBOUND)
            self.assume("loading has bound {}", f"`{name}`")
        try:
            return {self._meaning(source, name, binding) for binding in found}
        except Refusal:
            if found[1:]:  # The one that fails may be tried, and the other taken.
                what = f"the global `{name}`, which is bound more than once,"
                raise Changed(what, _REBOUND) from None
            raise

    def _meaning(self, source: Source, name: str, binding: Binding) -> Entity:
        match binding.statement, binding.node:
            case (ast.FunctionDef() | ast.AsyncFunctionDef()) as node, binder if binder is node:
                return Definition(source, node)
            case ast.ClassDef() as node, binder if binder is node:
                return Class(source, node)
            case ast.ImportFrom() as statement, ast.alias("*"):
                module = self._module(source, statement.module, statement.level)
                if isinstance(module, Source):
                    self._check_loaded(module, name, source)
                return self.imported(source, statement, ast.alias(name))
            case (ast.Import() | ast.ImportFrom()) as statement, ast.alias() as alias:
                return self.imported(source, statement, alias)
            case (
                ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value),
                binder,
            ) if binder is target:
                return self._value(source, name, value)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)), ast.Name() as binder if (
                binder in targets
                and len(targets) == len(values)
                and not any(isinstance(part, ast.Starred) for part in targets + values)
            ):
                return Assigned(source, name, values[targets.index(binder)])
        raise Changed(f"the global `{name}`, which may change or be unset,", _REBOUND)

    def _value(self, source: Source, name: str, value: ast.expr) -> Entity:
        """What a call gives is one value for good, whatever becomes of the function.

        But a generator that may be patched must not pass for some other object.
        """
        is_made = isinstance(value, ast.Call) and not last_name(value.func).endswith("Random")
        resolve = self.try_resolve if is_made else self.resolve
        return resolve(source, value, early=True) or Assigned(source, name, value)

    def _gives(self, source: Source, star: Binding, name: str) -> tuple[bool, str | None]:
        """Whether an `import *` binds a name, and else a library by which it might."""
        statement = star.statement
        assert isinstance(statement, ast.ImportFrom)
        first = self.modules.starred(source, module_path(statement.module, statement.level))
        is_given, library, computed = False, None, []
        for module in self.modules.providers(first, name):
            if isinstance(module, str):
                is_given |= library_exports(module) is not None
                library = library or module
            elif module is not source:
                self._judge(
                    self._changes.of_global(module, name), name, "which may change through a store"
                )
                self._judge(self._changes.of_global(module, "__all__"), "__all__")
                is_given |= name in self.modules.summary(module).bindings
                is_given |= self.modules.child(module, name) in self._files
                computed += [module] * ("?" in (self.modules.exports(module) or ()))
        for module in computed * is_given:
            cause = Cause(f"the computed `__all__` of `{self.modules.name(module)}`")
            self._assume_harmless(cause, name, "each name that is used here is in {}")
        return is_given, library


def _bindings(source: Source) -> Bindings:
    try:
        return Bindings(source.tree)
    except SourceError as error:
        raise unreadable(error) from None


def _is_builtin(name: str) -> bool:
    return hasattr(builtins, name) or name == "__file__"


@lru_cache(maxsize=1024)
def _members(cls: ast.AST) -> dict[str, list[ast.AST]]:
    """The nodes that give each name a value in the body of a class."""
    found: dict[str, list[ast.AST]] = {}
    for statement in cls.body if isinstance(cls, ast.ClassDef) else []:
        if not (isinstance(statement, ast.AnnAssign) and statement.value is None):
            for name, node in binders(statement):
                found.setdefault(name, []).append(node)
    return found


def _is_accessor(node: ast.AST) -> bool:
    return any(last_name(d) in ("setter", "deleter") for d in getattr(node, "decorator_list", []))
