"""Writes the Coq project of a Python file, and builds as much as an editor needs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from tachis_py import Model
from tachis_py.check.attempts import attempt_exactly
from tachis_py.check.callees import proof_text, proved_callees
from tachis_py.check.items import Attempt
from tachis_py.check.layout import GENERATED, THEORY, Files, proofs_folder
from tachis_py.check.selection import select
from tachis_py.emit import statement
from tachis_py.errors import InputError, ToolchainError
from tachis_py.frontend import Function, Unsupported
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.proofs import SIDES, certificate, skeleton
from tachis_py.prover.dune import Dune, DuneError
from tachis_py.prover.library import NAME, Library
from tachis_py.prover.toolchain import discover
from tachis_py.report import Item, Problem, Report
from tachis_py.store import write_if_changed
from tachis_py.templating import templates

MARK = "Written by tachis gen, which will overwrite it."
PROJECT_FILES = ("dune", "dune-project", "dune-workspace", "_CoqProject", ".gitignore")


class Calls(NamedTuple):
    """The file about a function's callees."""

    text: str
    lemmas: list[str]


def generate(paths: Sequence[str], options: Options, model: Model | None = None) -> Report:
    """Coq checks no proof here. An item's `proof` is its file, and `message` says what is in it.

    A function that gets no files is an error of the report.
    """
    selection = select(paths, options, model=model, specs_only=True)
    library = Library(discover())
    needed = library.required_by(statement.PRELUDE + skeleton.PRELUDE + certificate.PRELUDE)
    library.build(needed, jobs=options.jobs, progress=options.progress)
    items, errors = [], selection.errors

    def skip(function: Function | Unsupported, why: str | None) -> None:
        message = f"no files for {function.name}: {why}"
        errors.append(Problem(shown(function.file), function.line, message))

    functions = []
    for function in selection.chosen:
        if isinstance(function, Unsupported):
            skip(function, function.message)
        elif not selection.has_files(function):
            skip(function, "a later function has the same name")
        else:
            functions.append(function)
    attempts, calls = {}, dict[Files, Calls]()
    for function, attempt in attempt_exactly(functions, options):
        if attempt.error:
            errors.append(attempt.error)
        elif attempt.texts is None:
            skip(function, attempt.item.message)
        else:
            attempts[Files.of(function)] = attempt
            assert isinstance(function, Function)
            is_wanted = attempt.proof is None or selection.has_proof(function)
            if is_wanted and (
                found := proved_callees(function, selection, options, with_written=False)
            ):
                lemmas = [each.lemma for each in found]
                calls[Files.of(function)] = Calls(proof_text(function, found), lemmas)
    needed = library.required_by("".join(attempt.proof or "" for attempt in attempts.values()))
    needed += library.required_by("".join(each.text for each in calls.values()))
    needed += [SIDES] * any(function.claim.sides for function in functions)
    library.build(needed, jobs=options.jobs, progress=options.progress)
    for file, claims in selection.claims.items():
        folder = proofs_folder(file)
        if stated := {files: each for files, each in attempts.items() if files.folder == folder}:
            others = {Files.of(function) for function in claims} - stated.keys()
            items += _write_project(folder, stated, calls, others, library)
            loaded = [f.claim for f in stated] + [f.calls for f in stated if f in calls]
            _build(folder, loaded, library, options)
    return Report(library.toolchain.describe("dune"), items, errors)


def _write_project(
    folder: Path,
    attempts: Mapping[Files, Attempt],
    calls: Mapping[Files, Calls],
    others: set[Files],
    library: Library,
) -> list[Item]:
    """`others` are claims of the same Python file that were not asked for, and stay as they are."""
    facts = {
        "mark": MARK,
        "rocq": library.toolchain.is_rocq,
        "theory": THEORY,
        "generated": GENERATED,
        "library": library.coqpath / NAME,
    }
    for name in PROJECT_FILES:
        template = templates().get_template(f"coq/{name.lstrip('.')}.jinja")
        if _is_ours(folder / name):
            write_if_changed(folder / name, template.render(facts).encode())
    generated = {}
    items = []
    for files, attempt in attempts.items():
        assert attempt.texts is not None
        generated[files.claim] = files.claim_text(attempt.texts)
        if attempt.proof is not None:
            prelude = certificate.PRELUDE + "".join(f"Require {m}.\n" for m in attempt.modules)
            generated[files.automatic] = files.proof_text(prelude, attempt.proof)
        message = "yours, left as it is"
        if not files.has_written_proof:
            write_if_changed(files.proof, files.skeleton_text(attempt.texts).encode())
            message = _advice(attempt)
        if files in calls:
            generated[files.calls] = calls[files].text
            message += f"; {files.calls.stem} has {', '.join(calls[files].lemmas)} for py_call"
        items.append(replace(attempt.item, proof=shown(files.proof), message=message))
    for file, text in generated.items():
        if not _is_ours(file):
            raise InputError(f"{shown(file)} is in the way: tachis gen did not write it")
        write_if_changed(file, f"(* {MARK} *)\n{text}".encode())
    kept = {*generated, *(file for f in others for file in (f.claim, f.automatic, f.calls))}
    for file in (folder / GENERATED).glob("*.v"):
        if file not in kept and _is_ours(file):
            file.unlink()
    return items


def _advice(attempt: Attempt) -> str:
    if any(each.is_needed for each in attempt.corollaries):
        return "skeleton, but the claim is false: see tachis check"
    return "skeleton to finish" if attempt.proof is None else "skeleton; automation needs none"


def _is_ours(file: Path) -> bool:
    return not file.exists() or MARK.encode() in file.read_bytes()[:200]


def _build(folder: Path, claims: Sequence[Path], library: Library, options: Options) -> None:
    done = count(1)
    try:
        Dune(library.toolchain, folder, folder / "_build", library.environment).build(
            [str(claim.relative_to(folder).with_suffix(".vo")) for claim in claims],
            jobs=options.jobs,
            compiled=lambda: options.progress("Compiling statements", next(done), len(claims)),
        )
    except DuneError as error:
        raise ToolchainError(f"dune cannot build {shown(folder)}:\n{error}") from error
