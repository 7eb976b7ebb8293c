"""Finds the Coq project that a folder belongs to, and reads its files."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from tachis_py import pruning
from tachis_py.digest import digest
from tachis_py.errors import InputError
from tachis_py.locations import shown
from tachis_py.prover.dune import Dune, DuneError, Rules
from tachis_py.prover.flags import Flags, LoadPath
from tachis_py.prover.toolchain import Toolchain
from tachis_py.status import project_file
from tachis_py.status.files import coq_files, every_coq_file, read
from tachis_py.store import locked, touch

BINDING = re.compile(r"""(?<![\w-])-[QR] +[\w./-]+ +(?:[\w.]+|"")""")


@dataclass(frozen=True)
class Source:
    """A file, by its absolute path. One that is not `selected` is built only if it is needed."""

    path: Path
    content: bytes
    flags: Flags
    selected: bool


@dataclass(frozen=True)
class Project:
    """`statements` maps a lemma's full name to a statement that it must prove."""

    root: Path
    sources: list[Source]
    notes: list[str] = field(default_factory=list)
    statements: Mapping[str, str] = field(default_factory=dict)


def find(path: Path, toolchain: Toolchain, load_paths: Sequence[LoadPath] = ()) -> Project:
    """The project around a folder or a file, with all that is under that path selected.

    Load paths, if any are given, stand in for a project file.
    """
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    target = path.resolve()
    if load_paths:
        project = _from_flags(Path.cwd(), Flags(tuple(load_paths)), [], target)
        if not any(source.selected for source in project.sources):
            raise InputError(f"{path} holds no Coq file that is on a load path of -Q or -R")
    else:
        project = _around(path, toolchain)
    known = {source.path.resolve() for source in project.sources if source.selected}
    others = [shown(file) for file in every_coq_file(target) if file.resolve() not in known]
    notes = [f"Left out, since the project does not build them: {', '.join(others)}"] * bool(others)
    return replace(project, notes=[*project.notes, *notes])


def workspace_folder(root: Path) -> Path:
    """The project's folder in the cache, which no other run will now remove."""
    touch(folder := pruning.PROJECTS.folder.resolve() / digest(str(root)))
    pruning.PROJECTS.claim()
    return folder


def _around(path: Path, toolchain: Toolchain) -> Project:
    target = path.resolve()
    names = ("_RocqProject", "_CoqProject")[:: 1 if toolchain.is_rocq else -1]
    # A linked folder belongs to the project that it is in, or else to the one that links to it.
    for start in (target, Path(os.path.abspath(path))):
        own_file = _above(start, *names)
        dune_file = _above(start, "dune-workspace") or _above(start, "dune-project")
        if own_file or dune_file:
            break
    else:
        raise InputError(_how_to_go_on(path))
    notes = []
    if dune_file and own_file and not dune_file.is_relative_to(own_file.parent):
        # The _CoqProject is the nearer of the two: this may be a project kept inside another.
        dune_file = dune_file if any(own_file.parent.rglob("dune")) else None
    if dune_file and (toolchain.find("dune") or not own_file):
        try:
            project = _from_dune(dune_file.parent, start, toolchain)
            if any(source.selected for source in project.sources):
                return project
        except DuneError as error:
            if not own_file:
                raise InputError(f"dune cannot build {path}:\n{error}") from error
            reason = " ".join(str(error).split())
            notes.append(f"Using {own_file.name}, since dune cannot build this project. {reason}")
    if own_file:
        project = _from_flags(own_file.parent, *project_file.parse(own_file), target)
        if any(source.selected for source in project.sources):
            return replace(project, notes=notes)
    raise InputError(f"{path} holds none of the Coq files of {own_file or dune_file}")


def _above(path: Path, *names: str) -> Path | None:
    files = (folder / name for folder in (path, *path.parents) for name in names)
    return next(filter(Path.is_file, files), None)


def _how_to_go_on(path: Path) -> str:
    """Suggests the load paths that a Makefile shows, or else the one that coq_makefile assumes."""
    folder = path if path.is_dir() else path.parent
    makefiles = filter(Path.is_file, sorted(folder.glob("*[Mm]ake*")))
    found = [b for f in makefiles for b in BINDING.findall(read(f).decode(errors="replace"))]
    line = " ".join(dict.fromkeys(found)) or "-R . Top"
    return (
        f"{path} is in no Coq project: no dune-project, _CoqProject or _RocqProject is above it.\n"
        f"Say how its folders are named. In {folder}, either run\n"
        f"  tachis status . {line}\n"
        f"or write a _CoqProject that holds the line\n"
        f"  {line}"
    )


def _from_dune(root: Path, target: Path, toolchain: Toolchain) -> Project:
    """Takes each file's flags from the command that dune would run on it."""
    dune = Dune(toolchain, root, workspace_folder(root) / "dune", os.environ)
    built = dune.build_folder / "default"
    with locked(dune.build_folder):
        rules = _rules(dune, target if target.is_dir() else target.parent)
        flags = {
            _source_of(folder / file, built, root): Flags.parse(arguments, folder)
            for folder, (*arguments, file) in rules.commands
            if folder.is_relative_to(built)
        }
        generated = {file: built / file.relative_to(root) for file in flags if not file.exists()}
        if targets := [*generated.values(), *rules.plugins]:
            dune.build([str(file.relative_to(built)) for file in targets])
    moved = {f: f.moved(lambda folder: _source_of(folder, built, root)) for f in {*flags.values()}}
    sources = [
        Source(file, read(generated.get(file, file)), moved[own], _is_under(file, target))
        for file, own in sorted(flags.items())
    ]
    return Project(root, sources)


def _rules(dune: Dune, folder: Path) -> Rules:
    """Dune gives none if a `Require` has an error or closes a cycle, unless it sees no `Require`.

    It then cannot tell what the folder needs from the rest of the project, so it gives all.
    """
    try:
        return dune.rules(folder)
    except DuneError as error:
        for start in dict.fromkeys([dune.root, folder]):
            with suppress(DuneError):
                return dune.without_dependencies().rules(start)
        raise error


def _from_flags(root: Path, flags: Flags, named: Sequence[Path], target: Path) -> Project:
    # A dune project's _CoqProject points editors at what dune built.
    flags = flags.moved(lambda folder: _source_of(folder, root / "_build" / "default", root))
    listed = {_as_bound(path, flags) for path in named if path.suffix == ".v"}
    listed.update(file for path in named if path.is_dir() for file in coq_files(path))
    folders = [path.folder for path in flags.load_paths]
    if not folders or any(set(folders).isdisjoint(file.parents) for file in listed):
        # As coq_makefile does.
        flags = replace(flags, load_paths=(LoadPath("-R", root, "Top"), *flags.load_paths))
    excluded = flags.only("-exclude-dir")[1::2]
    on_load_path = {
        file
        for path in flags.load_paths
        if path.folder.is_relative_to(root) or not any(path.folder.rglob("*.vo"))
        for file in coq_files(path.folder)
        if set(file.relative_to(path.folder).parts).isdisjoint(excluded)
    }
    chosen = listed or on_load_path
    sources = [
        Source(file, read(file), flags, file in chosen and _is_under(file, target))
        for file in sorted(listed | on_load_path)
    ]
    return Project(root, sources)


def _as_bound(file: Path, flags: Flags) -> Path:
    """The path to a file through a load path, where a link makes that differ from the one given."""
    if not any(path.logical_name(file) for path in flags.load_paths):
        for path in reversed(flags.load_paths):
            if (folder := file.parent.resolve()).is_relative_to(path.folder.resolve()):
                return path.folder / folder.relative_to(path.folder.resolve()) / file.name
    return file


def _is_under(file: Path, target: Path) -> bool:
    return file.is_relative_to(target) or file.resolve().is_relative_to(target)


def _source_of(path: Path, built: Path, root: Path) -> Path:
    return root / path.relative_to(built) if path.is_relative_to(built) else path
