"""A copy of a project in the user's cache, in which it is compiled."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from tachis_py import locations
from tachis_py.digest import digest
from tachis_py.prover import batch
from tachis_py.prover.backends.server import Setup
from tachis_py.prover.flags import Flags
from tachis_py.prover.outline import Outline, outline
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status.project import Project, Source, workspace_folder
from tachis_py.store import tool_digest, write_if_changed


@dataclass(eq=False)
class Unit:
    """A file in the copy. `key` changes whenever compiling it could give something else."""

    source: Source
    setup: Setup
    needs: list["Unit"] = field(default_factory=list)
    cycle: list[str] | None = None
    key: str = ""

    @cached_property
    def name(self) -> str:
        return self.setup.flags.logical_name(self.setup.file)

    @cached_property
    def outline(self) -> Outline:
        """Building the file replaces this, if Coq ends its sentences elsewhere."""
        return outline(self.source.content.decode(errors="surrogateescape"))


def prepare(project: Project, toolchain: Toolchain, environment: Mapping[str, str]) -> list[Unit]:
    """Updates the copy. Gives the selected files and what they need, each after what it needs."""
    units = _copy(project, environment)
    by_flags = defaultdict(list)
    for file, unit in units.items():
        by_flags[unit.setup.flags].append(file)
    loaded: dict[Unit, list[bytes]] = defaultdict(list)
    for flags, files in by_flags.items():
        for file, paths in batch.dependencies(toolchain, files, flags, environment).items():
            for path in paths:
                if (other := units.get(path.with_suffix(".v"))) is None:
                    continue
                if path.suffix == ".vo":
                    units[file].needs.append(other)
                else:
                    loaded[units[file]].append(other.source.content)

    installed = toolchain.search_path(environment)
    state_of = cache(_compiled_state)

    @cache
    def surroundings(flags: Flags) -> str:
        folders = [*installed, *(path.folder for path in flags.load_paths), *flags.plugin_folders]
        states = map(state_of, folders)
        return digest(tool_digest(), toolchain.fingerprint, *flags.arguments, *states)

    ordered = _in_order(closure(unit for unit in units.values() if unit.source.selected))
    for unit in ordered:
        texts = [unit.source.content, *loaded[unit]]
        needs = (need.key for need in unit.needs)
        unit.key = digest(surroundings(unit.setup.flags), unit.name, *texts, *needs)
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


def _copy(project: Project, environment: Mapping[str, str]) -> dict[Path, Unit]:
    tree = workspace_folder(project.root) / "tree"
    folders = {folder for source in project.sources for folder in source.path.parents}

    def copied(path: Path) -> Path:
        return tree / path.relative_to(path.anchor)

    @cache
    def moved(flags: Flags) -> Flags:
        return flags.moved(lambda folder: copied(folder) if folder in folders else folder)

    root = copied(project.root)
    root.mkdir(parents=True, exist_ok=True)
    units = {}
    for source in project.sources:
        file = copied(source.path)
        write_if_changed(file, source.content)
        units[file] = Unit(source, Setup(file, root, moved(source.flags), environment))
    # What was compiled from a file that has gone must not be found again.
    for file in [*tree.rglob("*.v"), *tree.rglob("*.vo")]:
        if file.with_suffix(".v") not in units and file.is_file():
            file.unlink()
    return units


def _in_order(units: list[Unit]) -> list[Unit]:
    """Marks the units that are on a cycle, and cuts it there."""
    units = sorted(units, key=lambda unit: unit.source.path)
    while True:
        try:
            return list(TopologicalSorter({unit: unit.needs for unit in units}).static_order())
        except CycleError as error:
            cycle: list[Unit] = error.args[1]
            for unit in cycle:
                unit.cycle, unit.needs = [member.name for member in reversed(cycle)], []


def _compiled_state(folder: Path) -> str:
    """Changes when a compiled file under the folder does."""
    cached = folder.is_relative_to(locations.cache_folder())
    parts = [str(folder)]
    # In the cache, a build of the library is named by its content, and units have their own keys.
    suffixes = (".cmxs",) if cached else (".vo", ".cmxs")
    for parent, _, files in os.walk(folder):
        for name in files:
            if name.endswith(suffixes) and os.path.exists(path := f"{parent}/{name}"):
                stat = os.stat(path)
                parts.append(f"{path} {stat.st_size} {stat.st_mtime_ns}")
    return digest(*sorted(parts))
