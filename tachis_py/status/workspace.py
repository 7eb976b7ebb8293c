"""A copy of a project in the user's cache, in which it is compiled."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from tachis_py import pruning
from tachis_py.digest import digest
from tachis_py.prover import batch
from tachis_py.prover.backends.server import Rejected, Setup
from tachis_py.prover.flags import REQUIRING, Flags
from tachis_py.prover.navigation import straightened
from tachis_py.prover.outline import Outline, outline
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status.files import coq_folders
from tachis_py.status.project import Project, Source, workspace_folder
from tachis_py.status.side_files import SideFiles, side_files
from tachis_py.store import tool_digest, write_if_changed


@dataclass(eq=False)
class Unit:
    """A file in the copy. `key` changes whenever compiling it could give something else.

    `installed` are the folders outside the copy that it can load from, with their logical names.
    `obstacle` says why it cannot be compiled, whatever it holds.
    """

    source: Source
    setup: Setup
    side: SideFiles
    needs: list["Unit"] = field(default_factory=list)
    installed: Sequence[tuple[str, Path]] = ()
    obstacle: str | None = None
    key: str = ""

    @cached_property
    def name(self) -> str:
        """Another unit may have the same."""
        return self.setup.flags.logical_name(self.setup.file)

    @cached_property
    def identity(self) -> str:
        return digest(str(self.source.path))

    @cached_property
    def outline(self) -> Outline:
        """Building the file replaces this, if Coq ends its sentences elsewhere."""
        return outline(straightened(self.source.content.decode(errors="surrogateescape")))


def prepare(project: Project, toolchain: Toolchain, environment: Mapping[str, str]) -> list[Unit]:
    """Updates the copy, and gives all its files, each after what it needs."""
    tree = workspace_folder(project.root) / "tree"
    units = _copy(project, tree, environment)
    by_flags = defaultdict(list)
    for unit in units:
        by_flags[unit.setup.flags].append(unit)
    surroundings = {}
    state_of = cache(partial(_compiled_state, pruning.LIBRARY.folder.resolve()))
    for flags, alike in by_flags.items():
        _find_needs(alike, units, tree, toolchain)
        installed = _find_installed(alike, tree, toolchain)
        states = [
            state_of(*each) for each in (*installed, *(("", f) for f in flags.plugin_folders))
        ]
        parts = [tool_digest(), toolchain.fingerprint, *flags.arguments, *filter(None, states)]
        surroundings[flags] = digest(*parts)
    ordered = _in_order(units)
    for unit in ordered:
        own = digest(unit.name, unit.identity, unit.source.content, unit.side.key)
        unit.key = digest(surroundings[unit.setup.flags], own, *(n.key for n in unit.needs))
    return ordered


def closure(units: Iterable[Unit]) -> list[Unit]:
    """These units and all that they need."""
    found: dict[Unit, None] = {}
    pending = list(units)
    while pending:
        if (unit := pending.pop()) not in found:
            found[unit] = None
            pending += unit.needs
    return list(found)


def _copy(project: Project, tree: Path, environment: Mapping[str, str]) -> list[Unit]:
    @cache
    def searched(flags: Flags) -> list[Path]:
        return [project.root, *(f for path in flags.load_paths for f in coq_folders(path.folder))]

    sides = [side_files(s, project.root, partial(searched, s.flags)) for s in project.sources]
    folders = {folder for source in project.sources for folder in source.path.parents}
    copied = partial(_copied, tree)

    @cache
    def moved(flags: Flags) -> Flags:
        return flags.moved(lambda folder: copied(folder) if folder in folders else folder)

    sources = {copied(source.path): source.content for source in project.sources}
    others = {copied(file): text for side in sides for file, text in side.files.items()}
    kept = {copied(project.root), *(copied(folder) for side in sides for folder in side.folders)}
    _clear(tree, sources, others, kept)
    for folder in kept:
        folder.mkdir(parents=True, exist_ok=True)
    for file, content in (others | sources).items():
        write_if_changed(file, content)
    root = copied(project.root)
    return [
        Unit(source, Setup(copied(source.path), root, moved(source.flags), environment), side)
        for source, side in zip(project.sources, sides, strict=True)
    ]


def _copied(tree: Path, path: Path) -> Path:
    return tree / path.relative_to(path.anchor)


def _clear(
    tree: Path, sources: Collection[Path], others: Collection[Path], folders: Collection[Path]
) -> None:
    """What has gone from the project, or was compiled from that, must not be found again."""
    for parent, _, names in os.walk(tree, topdown=False):
        here = Path(parent)
        for file in (here / name for name in names if here.name != ".coq-native"):
            if file.with_suffix(".v") not in sources and file not in others and file.name[0] != ".":
                file.unlink()
        if here not in folders:
            with suppress(OSError):
                here.rmdir()


def _find_needs(alike: list[Unit], units: list[Unit], tree: Path, toolchain: Toolchain) -> None:
    """Of two files with one name, Coq takes whichever it finds, so what needs one needs both."""
    setup = alike[0].setup
    by_file = {unit.setup.file.with_suffix(".vo"): unit for unit in units}
    by_name = defaultdict(list)
    for unit in units:
        by_name[unit.name].append(unit)
    texts = {u: [u.setup.file, *(_copied(tree, file) for file in u.side.loaded)] for u in alike}
    read = batch.dependencies(toolchain, sorted({f for fs in texts.values() for f in fs}), setup)
    asked = tuple(f".{option[-1]}" for option in setup.flags.options if option[0] in REQUIRING)
    by_flag = [u for u in units if f".{u.name}".endswith(asked) and u.setup.flags != setup.flags]
    for unit, files in texts.items():
        needs = [by_file[path] for file in files for path in read[file] if path in by_file]
        namesakes = (
            other
            for need in needs
            for other in by_name[need.name]
            if other is not unit and setup.flags.logical_name(other.setup.file) == need.name
        )
        unit.needs = list(dict.fromkeys([*needs, *namesakes, *by_flag]))


def _find_installed(alike: list[Unit], tree: Path, toolchain: Toolchain) -> list[tuple[str, Path]]:
    try:
        bound, obstacle = batch.load_path(toolchain, alike[0].setup), None
    except Rejected as error:
        bound, obstacle = [], str(error)
    installed = [(name, folder) for name, folder in bound if not folder.is_relative_to(tree)]
    roots = [folder for name, folder in reversed(installed) if not name]
    for unit in alike:
        unit.installed, unit.obstacle = installed, obstacle
        current = [unit.setup.folder] * bool(unit.side.loaded)
        unit.setup = replace(unit.setup, implicit=(*current, *roots))
    return installed


def _in_order(units: list[Unit]) -> list[Unit]:
    """Marks the units that are on a cycle, and cuts it there."""
    units = sorted(units, key=lambda unit: unit.source.path)
    while True:
        try:
            return list(TopologicalSorter({unit: unit.needs for unit in units}).static_order())
        except CycleError as error:
            cycle: list[Unit] = error.args[1]
            names = " -> ".join(member.name for member in reversed(cycle))
            for unit in cycle:
                unit.obstacle, unit.needs = f"a dependency cycle: {names}", []


def _compiled_state(library: Path, name: str, folder: Path) -> str:
    """Changes when a compiled file in the folder does."""
    if folder.is_relative_to(library):
        # A build of this tool's library is named by its content, and grows as more is needed.
        return "" if name else str(folder)
    parts = []
    with suppress(OSError):
        for entry in os.scandir(folder):
            if entry.name.endswith((".vo", ".cmxs")) and entry.is_file():
                parts.append(f"{entry.name} {entry.stat().st_size} {entry.stat().st_mtime_ns}")
    return digest(name, str(folder), *sorted(parts)) if parts else ""
