"""What the loaded modules show about whether a name keeps its meaning.

An attribute of a module or a class is constant if its owner is only used in ways that are known to
be harmless. An owner that is used in any other way is *exposed*: it may be behind any variable.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product

from tachis_py.frontend.modules import GENERATOR_CLASSES, Modules, Thing, of_module
from tachis_py.frontend.source import Source


def _named(**modules: str) -> set[str]:
    return {f"{module}.{name}" for module, names in modules.items() for name in names.split()}


# These change no argument and keep none: in a display too, in any place, if first, or if alone.
_INSPECTORS = _named(builtins="isinstance issubclass print", tachis_py="spec")
_ANY_READERS = _INSPECTORS | _named(
    abc="ABCMeta",
    builtins="bool callable filter hasattr id len map repr str super type zip",
    itertools="chain combinations permutations product",
    random="choices",
    typing="TypeVar",
)
# These give back what they are given, which under `@` gets no other name.
_DECORATORS = _named(
    dataclasses="dataclass",
    enum="unique",
    functools="total_ordering",
    typing="final runtime_checkable",
)
_ARITHMETIC = "add and floordiv lshift matmul mod mul or pow rshift sub truediv xor"
# The special methods that may be handed what stands beside an operator.
_OPERATORS = {
    "operand": {f"__{side}{name}__" for name in _ARITHMETIC.split() for side in ("", "r", "i")},
    "compared": {f"__{name}__" for name in ("contains", "eq", "ge", "gt", "le", "lt", "ne")},
}
_FIRST_READERS = _ANY_READERS | _named(
    builtins="all any delattr dict enumerate frozenset getattr list reversed set setattr sorted "
    "sum tuple vars",
    collections="Counter defaultdict deque",
    random="choice sample",
    secrets="choice",
    typing="cast",
)
_READERS = {
    "decorated": _DECORATORS,
    "item": _INSPECTORS,
    "other": _ANY_READERS,
    "first": _FIRST_READERS,
    "only": _FIRST_READERS | _named(builtins="max min"),
}
_CODE = ("__code__", "__defaults__", "__kwdefaults__")


@dataclass(frozen=True, slots=True)
class Cause:
    """One within a `function` that nothing mentions counts only for a theorem about that."""

    words: str
    function: str = ""


@dataclass
class Evidence:
    """`explicit` is a module that assigns the very name, and `vague` has reflection that may.

    `exposure` says how the owner gets out of sight.
    """

    explicit: str | None = None
    vague: list[Cause] = field(default_factory=list)
    exposure: list[Cause] = field(default_factory=list)


class Changes:
    def __init__(self, modules: Modules, sources: Sequence[Source]) -> None:
        self._modules = modules
        self._summaries = {source: modules.summary(source) for source in sources}
        self.members = {name for each in self._summaries.values() for name in each.members}
        self.mentions = {name for each in self._summaries.values() for name in each.mentions}
        self.unmentioned: set[str] = set()  # functions with reflection that nothing mentions
        self._stores: dict[str, list[tuple[Source, str, bool]]] = defaultdict(list)
        self._writes: dict[Thing, list[Cause]] = defaultdict(list)
        self._passed: dict[Thing, list[Cause]] = defaultdict(list)
        # The classes whose methods may get it for their receiver, as in `Other.method(it)`.
        self._as_self: dict[Thing, set[str]] = defaultdict(set)
        self._stored = cache(self._owners)
        self._is_reader = cache(self._reads_only)
        self.of_global = cache(self._of_global)
        self.of_member = cache(self._of_member)
        for source, summary in self._summaries.items():
            for owner, name, is_store in summary.stores:
                self._stores[name].append((source, owner, is_store))
        for source in sources:
            self._add(source)
        self._held = self._held_by_exposed_modules()

    def _add(self, source: Source) -> None:
        summary, where = self._summaries[source], self._modules.name(source)
        for path, callee, slot in summary.passed:
            if not self._is_reader(source, callee, slot):
                for thing in self._modules.may_be(source, path):
                    if slot in ("only", "first"):
                        self._as_self[thing].update(callee.split(".")[-2:-1])
                    if not self._passed.get(thing) or self._passed[thing][-1].function:
                        self._passed[thing].append(Cause(self._words(thing, where)))
        for table, uses in ((self._writes, summary.writes), (self._passed, summary.reads)):
            for path, how, function in uses:
                unmentioned = "" if function in self.mentions else function
                self.unmentioned.add(unmentioned)
                things = set(self._modules.may_be(source, path))
                if how in ("exec", "eval") and path == "~":  # Its text can name any global.
                    things.update(self._modules.contents(source))
                for thing in things:
                    is_write = table is self._writes
                    words = f"`{how}` in `{where}`" if is_write else self._words(thing, where)
                    key = Thing("unknown") if thing.kind == "unknown" and is_write else thing
                    table[key].append(Cause(words, unmentioned))

    def _words(self, thing: Thing, where: str) -> str:
        if thing.kind in ("any module", "any class"):
            return f"each {thing.kind.removeprefix('any ')} that `{where}` looks up"
        return f"`{thing.name or (thing.source and self._modules.name(thing.source))}`"

    def _reads_only(self, source: Source, callee: str, slot: str) -> bool:
        if slot in _OPERATORS:
            return self.members.isdisjoint(_OPERATORS[slot])
        things = self._modules.may_be(source, callee)
        # A generator that a global holds has the methods of `random`.
        known = [t for t in things if t.kind == "library" and t.name in _READERS[slot]]
        for thing in known:
            module, _, name = thing.name.rpartition(".")
            if of_module(module) in self._stored(name):
                return False
        others = things.difference(known)
        return bool(known) and all(t.kind == "unknown" and callee.count(".") > 1 for t in others)

    def _held_by_exposed_modules(self) -> dict[Thing, list[Cause]]:
        """What can be reached from a module that is exposed."""
        held: dict[Thing, list[Cause]] = defaultdict(list)
        exposed = [
            (t, c) for t, causes in self._passed.items() if t.kind == "module" for c in causes
        ]
        for module, cause in sorted(exposed, key=lambda e: (e[1].function, e[1].words)):
            pending = [module]
            for thing in pending:
                if all(c.function not in ("", cause.function) for c in held[thing]):
                    held[thing].append(cause)
                    if thing.kind == "module" and thing.source:
                        pending += self._modules.contents(thing.source)
        return held

    def _owners(self, name: str) -> dict[Thing, str]:
        """Each thing of which this attribute is assigned, and a module that does so."""
        found: dict[Thing, str] = {}
        for source, path, is_store in self._stores.get(name, []):
            for thing in self._modules.may_be(source, path):
                if is_store or thing.kind not in ("unknown", "instance"):
                    found.setdefault(thing, self._modules.name(source))
        return found

    def _of_global(self, module: Source | str, name: str) -> Evidence:
        owner = of_module(module)
        known_as = self._modules.name(module) if isinstance(module, Source) else module
        known_as = known_as.rpartition(".")[2]
        return self._evidence([owner], Thing("any module"), [known_as], name, True)

    def _of_member(self, source: Source, cls: str, name: str, is_held: bool) -> Evidence:
        """Unless a class `is_held` to have the member, a store of it to a variable sets a field."""
        lineage = self._modules.lineage(source, cls)
        families = [thing._replace(kind="family") for thing in lineage]
        known_as = [thing.name for thing in lineage]
        return self._evidence([*lineage, *families], Thing("any class"), known_as, name, is_held)

    def _evidence(
        self, owners: list[Thing], anyone: Thing, known_as: list[str], name: str, is_held: bool
    ) -> Evidence:
        stored = self._stored(name)
        passed = [cause for owner in owners for cause in self._passed.get(owner, [])]
        # These lead to it only by more steps, so reflection on a variable is no evidence then.
        remote = [cause for owner in owners for cause in self._held.get(owner, [])]
        remote += self._passed.get(anyone, []) + self._passed.get(Thing("any module"), [])
        blind = [where for t, where in stored.items() if t.kind == "unknown" and is_held]
        explicit = [stored[owner] for owner in owners if owner in stored]
        hosts = {name for owner in owners for name in self._as_self.get(owner, ())}
        explicit += [w for t, w in stored.items() if t.kind == "instance" and t.name in hosts]
        if any(not cause.function for cause in passed):
            explicit += blind
        if passed or remote:
            explicit += [w for t, w in stored.items() if t.kind == "unknown" and t.name in known_as]
        vague = [cause for owner in (*owners, anyone) for cause in self._writes.get(owner, [])]
        unseen = [Cause(f"a store of `{name}` in `{where}`") for where in blind]
        if anyone in stored:
            vague.append(Cause(f"a store of `{name}` in `{stored[anyone]}`"))
        ways = [(way, write) for way in _firsts(passed + remote) for write in unseen[:1]]
        ways += product(_firsts(passed), _firsts(self._writes.get(Thing("unknown"), [])))
        for way, write in ways:
            if len({way.function, write.function} - {""}) < 2:
                vague.append(Cause(write.words, way.function or write.function))
        return Evidence(next(iter(explicit), None), _firsts(vague), _firsts(passed + remote))

    @cached_property
    def of_generators(self) -> Evidence:
        """Whether the classes behind the functions of `random` and `secrets` may be patched."""
        classes = {of_module(name) for name in (*GENERATOR_CLASSES, "random._inst")}
        stores = (
            self._modules.name(source)
            for source, summary in self._summaries.items()
            for path, _, is_store in summary.stores
            if is_store and path[0] in "~@" and classes & self._modules.may_be(source, path)
        )
        vague = [cause for cls in sorted(classes) for cause in self._writes.get(cls, [])]
        return Evidence(next(stores, None), _firsts(vague))

    def of_field(self, source: Source, cls: str, name: str) -> Evidence:
        """Whether an instance of just this class may have a field of this name."""
        owners = [thing._replace(kind="instance") for thing in self._modules.lineage(source, cls)]
        stores = (w for t, w in self._stored(name).items() if t in owners or t.kind == "unknown")
        vague = [c for owner in (*owners, Thing("unknown")) for c in self._writes.get(owner, [])]
        return Evidence(next(stores, None), _firsts(vague))

    def of_code(self, source: Source, name: str) -> Evidence:
        """Whether the code or the defaults of a function or a method may be replaced."""
        owners = Thing("global", source, name), Thing("unknown", None, name)
        is_passed = any(owner in self._passed for owner in owners)
        stores = (
            where
            for part in _CODE
            for thing, where in self._stored(part).items()
            if thing in owners or (is_passed and thing.kind == "unknown")
        )
        return Evidence(next(stores, None), _firsts(self._writes.get(owners[0], [])))

    def of_contents(self, source: Source, name: str) -> Evidence:
        """Whether the list, the set or the dict that a global holds may change."""
        itself, alike = Thing("global", source, name), Thing("unknown", None, name)
        remote = self._held.get(itself, []) + self._passed.get(Thing("any module"), [])
        owners = {itself, alike} if remote else {itself}
        is_changed = not (owners.isdisjoint(self._passed) and owners.isdisjoint(self._touched))
        return Evidence(self._modules.name(source) if is_changed else None, [], _firsts(remote))

    @cached_property
    def _touched(self) -> set[Thing]:
        paths = ((source, p) for source, each in self._summaries.items() for p in each.touched)
        return {thing for source, path in paths for thing in self._modules.may_be(source, path)}


def _firsts(causes: Sequence[Cause]) -> list[Cause]:
    """One cause for each function is enough to tell."""
    return list({cause.function: cause for cause in reversed(causes)}.values())
