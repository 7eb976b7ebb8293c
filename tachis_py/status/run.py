"""Runs the stages on a project, on only those files whose report is not in the cache."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tachis_py.digest import digest
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.prover import backends
from tachis_py.prover.audit import ALLOWED_AXIOMS, PRIMITIVES, last_part, standard_name
from tachis_py.prover.flags import LoadPath
from tachis_py.prover.library import NAME, Library
from tachis_py.prover.processes import threads
from tachis_py.prover.toolchain import Toolchain, discover
from tachis_py.report import Report
from tachis_py.status import workspace
from tachis_py.status.build import Builder, Built
from tachis_py.status.inspector import Inspector
from tachis_py.status.installed import Installed
from tachis_py.status.project import Project, find, workspace_folder
from tachis_py.status.taint import Subject
from tachis_py.status.verdicts import FileReport, Verdicts
from tachis_py.status.workspace import Unit
from tachis_py.store import Store, locked

FILES_IN_A_SESSION = 40


def status(path: Path, options: Options, load_paths: Sequence[LoadPath] = ()) -> Report:
    """Reports every lemma under a folder of a Coq project."""
    toolchain = discover()
    project = find(path, toolchain, load_paths)
    if options.shard is None:
        return examine(project, toolchain, options)
    files = [source.path for source in project.sources if source.selected]
    shard, share = options.shard.take(files, (os.path.relpath(f, project.root) for f in files))
    sources = [replace(source, selected=source.path in share) for source in project.sources]
    return replace(examine(replace(project, sources=sources), toolchain, options), shard=shard)


def examine(project: Project, toolchain: Toolchain, options: Options) -> Report:
    backend = backends.choose(toolchain, options.backend)
    folder = workspace_folder(project.root)
    store = Store(folder / "reports")
    settings = [backend.name, str(options.timeout), *sorted(options.allowed_axioms)]
    environment = _environment(project, toolchain, options)

    def key(unit: Unit) -> str:
        owed = (f"{n} : {s}" for n, s in project.statements.items() if n.startswith(unit.name))
        return digest(unit.key, *settings, *owed)

    with locked(folder):
        every = workspace.prepare(project, toolchain, environment)
        needed = set(workspace.closure(unit for unit in every if unit.source.selected))
        units = [unit for unit in every if unit in needed]
        entries = {unit: store.get(unit.identity) for unit in units}
        reports = {
            unit: FileReport.from_json(entry["report"])
            for unit, entry in entries.items()
            if entry and entry["key"] == key(unit)
        }
        if len(reports) < len(units):
            builder = Builder(toolchain, backend, options, Store(folder / "stamps"), every)
            for unit, built, report in _refresh(project, units, dict(reports), builder):
                reports[unit] = report
                if _is_lasting(built):
                    store.put(unit.identity, {"key": key(unit), "report": report.as_json()})

    selected = [(shown(u.source.path), reports[u]) for u in units if u.source.selected]
    return Report(
        toolchain.describe(backend.name),
        [replace(item, file=file) for file, report in selected for item in report.items],
        [replace(error, file=file) for file, report in selected for error in report.errors],
        [*filter(None, [toolchain.caveat]), *project.notes],
    )


def _environment(project: Project, toolchain: Toolchain, options: Options) -> Mapping[str, str]:
    """Offers this tool's library to a project that uses it and does not bring its own."""
    texts = [s.content for s in project.sources if NAME.encode() in s.content]
    bound = (path.name for source in project.sources for path in source.flags.load_paths)
    if not texts or any(name.partition(".")[0] == NAME for name in bound):
        return os.environ
    library = Library(toolchain)
    needed = library.required_by(b"\n".join(texts).decode(errors="replace"))
    library.build(needed, jobs=options.jobs, progress=options.progress)
    return library.environment


def _refresh(
    project: Project, units: list[Unit], known: Mapping[Unit, FileReport], builder: Builder
) -> Iterator[tuple[Unit, Built, FileReport]]:
    stale = [unit for unit in units if unit not in known]
    built = builder.build_all(stale, {unit for unit, report in known.items() if not report.whole})
    rechecked = {unit: (known.get(unit) or built[unit]).rechecked for unit in units}
    unproved = {last_part(i.name) for r in known.values() for i in r.items if i.status != "proved"}
    own_files = tuple(standard_name(f"{unit.name}.") for unit in builder.project)
    standard = {name for name in ALLOWED_AXIOMS | PRIMITIVES if not name.startswith(own_files)}
    inspector = Inspector(
        builder.toolchain,
        builder.backend,
        built,
        Installed(builder.toolchain),
        standard | builder.options.allowed_axioms,
        project.statements,
        unproved | {lemma.name or "" for unit in stale for lemma in unit.outline.lemmas},
        {unit: set(passed) for unit, passed in rechecked.items() if passed is not None},
        frozenset(unproved),
    )
    subjects = _inspect([u for u in stale if built[u].unusable is None], inspector, builder.options)
    verdicts = Verdicts()
    for unit in units:
        if unit in known:
            for item in known[unit].items:
                verdicts.note(item)
        else:
            yield unit, built[unit], verdicts.report(unit, built[unit], subjects[unit])


def _inspect(
    units: Sequence[Unit], inspector: Inspector, options: Options
) -> Mapping[Unit, list[Subject]]:
    by_flags = defaultdict(list)
    for unit in units:
        by_flags[unit.setup.flags].append(unit)
    batches = [
        alike[start : start + FILES_IN_A_SESSION]
        for alike in by_flags.values()
        for start in range(0, len(alike), FILES_IN_A_SESSION)
    ]
    subjects = defaultdict(list)
    done = 0
    with threads(options.jobs) as pool:
        results = pool.map(inspector.inspect, batches)
        for batch in batches:
            options.progress("Auditing", done, len(units))
            for subject in next(results):
                subjects[subject.unit].append(subject)
            done += len(batch)
    return subjects


def _is_lasting(built: Built) -> bool:
    """A server's death may not come again, and nor may what it blocked."""
    if built.unsteady:
        return False
    if built.failures:
        return not any(failure.passing for failure in built.failures)
    return built.unusable is None
