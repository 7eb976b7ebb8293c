"""Finds the Coq project that a folder belongs to, and reads its files."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from tachis_py import pruning
from tachis_py.digest import digest
from tachis_py.errors import InputError
from tachis_py.prover.dune import Dune, DuneError
from tachis_py.prover.flags import Flags, LoadPath
from tachis_py.prover.sentences import IDENTIFIER
from tachis_py.prover.toolchain import Toolchain
from tachis_py.store import locked, touch

WORD = re.compile(r'#[^\r\n]*|"([^"]*)"|([^\s"#]+)')
# coq_makefile's own options that take an argument, and mean nothing to Coq.
MAKEFILE_OPTIONS = ("-docroot", "-generate-meta-for-package", "-o", "-f", "-install")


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


def find(path: Path, toolchain: Toolchain) -> Project:
    """The project around a folder or a file, with all that is under that path selected."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    target = path.resolve()
    project_file = _above(target, "_CoqProject")
    dune_file = _above(target, "dune-workspace") or _above(target, "dune-project")
    notes = []
    if dune_file and project_file and not dune_file.is_relative_to(project_file.parent):
        # The _CoqProject is the nearer of the two: this may be a project kept inside another.
        dune_file = dune_file if any(project_file.parent.rglob("dune")) else None
    if dune_file and (toolchain.find("dune") or not project_file):
        try:
            project = _from_dune(dune_file.parent, target, toolchain)
            if any(source.selected for source in project.sources):
                return project
        except DuneError as error:
            if not project_file:
                raise InputError(f"dune cannot build {path}:\n{error}") from error
            reason = " ".join(str(error).split())
            notes.append(f"Using _CoqProject, since dune cannot build this project. {reason}")
    if project_file:
        project = replace(_from_project_file(project_file, target), notes=notes)
        if any(source.selected for source in project.sources):
            return project
    if not (project_file or dune_file):
        raise InputError(f"{path} is in no Coq project: no dune-project or _CoqProject is above it")
    raise InputError(f"{path} holds none of the Coq files of {project_file or dune_file}")


def workspace_folder(root: Path) -> Path:
    """The project's folder in the cache, which no other run will now remove."""
    touch(folder := pruning.PROJECTS.folder / digest(str(root)))
    pruning.PROJECTS.claim()
    return folder


def coq_files(folder: Path) -> Iterator[Path]:
    """The files under a load path, in the folders that Coq would look in."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(f for f in folders if re.fullmatch(IDENTIFIER, f) and f[0] != "_")
        names = (name for name in sorted(files) if name.endswith(".v") and name[0] != ".")
        yield from (Path(parent, name) for name in names)


def read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from error


def _above(path: Path, name: str) -> Path | None:
    return next((f / name for f in (path, *path.parents) if (f / name).is_file()), None)


def _from_dune(root: Path, target: Path, toolchain: Toolchain) -> Project:
    """Takes each file's flags from the command that dune would run on it."""
    dune = Dune(toolchain, root, workspace_folder(root) / "dune", os.environ)
    built = dune.build_folder / "default"
    with locked(dune.build_folder):
        rules = dune.rules(target if target.is_dir() else target.parent)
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
        Source(file, read(generated.get(file, file)), moved[own], file.is_relative_to(target))
        for file, own in sorted(flags.items())
    ]
    return Project(root, sources)


def _from_project_file(project_file: Path, target: Path) -> Project:
    root = project_file.parent
    try:
        arguments, named = _parse_project_file(read(project_file).decode("utf-8-sig", "replace"))
        flags = Flags.parse(arguments, root)
    except (ValueError, InputError) as error:
        raise InputError(f"{project_file}: {error}") from error
    # A dune project's _CoqProject points editors at what dune built.
    flags = flags.moved(lambda folder: _source_of(folder, root / "_build" / "default", root))
    listed = set()
    for path in (root / name for name in named):
        if path.suffix == ".v":
            listed.add(path.parent.resolve() / path.name)
        elif path.is_dir():
            listed.update(coq_files(path.resolve()))
    homeless = [f for f in listed if not any(p.logical_name(f) for p in flags.load_paths)]
    if homeless or not flags.load_paths:
        # As coq_makefile does.
        flags = replace(flags, load_paths=(LoadPath("-R", root, "Top"), *flags.load_paths))
    on_load_path = {
        file
        for path in flags.load_paths
        if path.folder.is_relative_to(root) or not any(path.folder.rglob("*.vo"))
        for file in coq_files(path.folder)
    }
    chosen = listed or on_load_path
    sources = [
        Source(file, read(file), flags, file in chosen and file.is_relative_to(target))
        for file in sorted(listed | on_load_path)
    ]
    return Project(root, sources)


def _parse_project_file(text: str) -> tuple[list[str], list[str]]:
    """Coq's arguments, and the files and folders that are listed."""
    if "\0" in text:
        raise ValueError("this file seems to be saved as UTF-16, and Coq reads only UTF-8")
    words = [found[found.lastindex] for found in WORD.finditer(text) if found.lastindex]
    arguments, named = [], []
    while words:
        match words:
            case ["-arg", quoted, *words]:
                arguments += shlex.split(quoted)
            case [("-Q" | "-R") as option, folder, name, *words]:
                arguments += [option, folder, name]
            case [("-I" | "-native-compiler") as option, value, *words]:
                arguments += [option, value]
            case [_, "=", _, *words]:
                pass
            case [option, _, *rest] if option in MAKEFILE_OPTIONS:
                words = rest
            case [option, *_] if option.startswith("-"):
                raise ValueError(f"the option {option} is unknown, or lacks its arguments")
            case [name, *words]:
                named.append(name)
    return arguments, named


def _source_of(path: Path, built: Path, root: Path) -> Path:
    return root / path.relative_to(built) if path.is_relative_to(built) else path
