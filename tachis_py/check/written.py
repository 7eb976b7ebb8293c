"""Checks the proofs that a user wrote, as `tachis status` checks any development.

The statements are generated afresh and never read from the user's folder.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from pathlib import Path

from tachis_py import search
from tachis_py.check.attempts import attempt_exactly
from tachis_py.check.callees import proof_text, proved_callees
from tachis_py.check.items import Attempt, changed, item_of, sides_shown
from tachis_py.check.layout import GENERATED, THEORY, Files, Texts, texts_of
from tachis_py.check.selection import Selection, problem
from tachis_py.frontend import Function, SourceError
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.prover.flags import Flags, LoadPath
from tachis_py.prover.toolchain import Toolchain
from tachis_py.report import Item, Problem, Report
from tachis_py.status.files import coq_files, read
from tachis_py.status.project import Project, Source
from tachis_py.status.run import examine


def check_written(
    functions: Sequence[Function], selection: Selection, toolchain: Toolchain, options: Options
) -> Iterator[Item | Problem]:
    claims = {Files.of(f): texts_of(f) for file in selection.claims.values() for f in file}
    by_folder = defaultdict(list)
    for function, attempt in _stated(functions, options):
        files = Files.of(function)
        claims[files] = attempt.texts
        if attempt.texts is None:
            yield attempt.error or attempt.item
        else:
            by_folder[files.folder].append((files, attempt.item, function))
    for folder, pending in by_folder.items():
        stated = {f: texts for f, texts in claims.items() if texts and f.folder == folder}
        calls = calls_loaded([function for *_, function in pending], selection, options)
        yield from _check_folder(pending, stated, calls, toolchain, options)


def calls_loaded(
    proved: Sequence[Function],
    selection: Selection,
    options: Options,
    within: Function | None = None,
) -> dict[Path, str]:
    """The files about callees that the proofs of these, of one file, load. Each takes a search.

    Where they are checked as calls `within` a function, their own files are about its program.
    """
    words, found = _words_reached([Files.of(function) for function in proved]), {}
    for f in selection.claims[proved[0].file]:
        if Files.of(f).calls.stem.encode() in words and selection.has_files(f):
            whole = within if within and f in proved else f
            callees = proved_callees(f, selection, options, with_written=False, within=whole)
            found[Files.of(f).calls] = proof_text(whole, callees)
    return found


def _words_reached(proofs: Sequence[Files]) -> set[bytes]:
    """Those of these proofs, and of each of the user's files that they name, however indirectly."""
    left, words = _own_files(proofs[0].folder), {files.proof.stem.encode() for files in proofs}
    while named := [file for file in left if os.fsencode(file.stem) in words]:
        for file in named:
            words.update(re.findall(rb"[\w'\x80-\xff]+", left.pop(file)))
    return words


def _stated(functions: Sequence[Function], options: Options) -> Iterator[tuple[Function, Attempt]]:
    """The search completes a claim that has no cost, and makes sure that none is empty."""
    incomplete = [f for f in functions if texts_of(f) is None]
    yield from attempt_exactly(incomplete, options)
    for function in (f for f in functions if f not in incomplete):
        try:
            doubt = search.check_satisfiable(function)
        except SourceError as error:
            yield function, Attempt(item_of(function, "open"), error=problem(error))
        else:
            item = item_of(function, "open", doubt.message if doubt else None)
            yield function, Attempt(item, None if doubt else texts_of(function))


def _check_folder(
    pending: Sequence[tuple[Files, Item, Function]],
    claims: Mapping[Files, Texts],
    calls: dict[Path, str],
    toolchain: Toolchain,
    options: Options,
) -> Iterator[Item]:
    """Decides the items of one Python file, whose proofs may load `claims` and `calls`."""
    folder = pending[0][0].folder
    lemmas = {
        files: f"{files.module(files.proof)}.{claims[files].proof_name}" for files, *_ in pending
    }
    statements = {
        lemma: f"{files.module(files.claim)}.{claims[files].claim_name}"
        for files, lemma in lemmas.items()
    }
    generated = calls | {files.claim: files.claim_text(texts) for files, texts in claims.items()}
    project = project_of(folder, generated, {files.proof for files, *_ in pending}, statements)
    report = examine(project, toolchain, options)
    for files, item, function in pending:
        item = lemma_verdict(replace(item, proof=shown(files.proof)), lemmas[files], report)
        more = sides_shown(function, function.claim.sides)
        yield changed(item, more) if item.status == "proved" else item


def project_of(
    folder: Path, generated: Mapping[Path, str], selected: Set[Path], statements: Mapping[str, str]
) -> Project:
    """The user's own files in a folder of proofs, and the `generated` ones."""
    flags = Flags((LoadPath("-Q", folder, THEORY),))
    contents = _own_files(folder) | {file: text.encode() for file, text in generated.items()}
    sources = [Source(file, text, flags, file in selected) for file, text in contents.items()]
    return Project(folder, sources, statements=statements)


def _own_files(folder: Path) -> dict[Path, bytes]:
    return {f: read(f) for f in coq_files(folder) if not f.is_relative_to(folder / GENERATED)}


def lemma_verdict(item: Item, lemma: str, report: Report) -> Item:
    """The first error in the proof's file if it has any, and otherwise the lemma's status."""
    own = [each for each in report.items if each.file == item.proof]
    item = replace(item, seconds=sum(each.seconds for each in own))
    errors = [each for each in own if each.status in ("failed", "timeout")]
    errors += [
        replace(
            item, line=error.line, status="failed", message=f"line {error.line}: {error.message}"
        )
        for error in report.errors
        if error.file == item.proof
    ]
    if errors:
        first = min(errors, key=lambda error: error.line)
        return replace(item, status=first.status, message=first.message)
    main = next((each for each in own if each.name == lemma), None)
    if main is None:
        message = f"the proof's file has no Lemma {lemma.rpartition('.')[2]}"
        return replace(item, status="failed", message=message)
    return replace(
        item,
        status=main.status,
        assumptions=main.assumptions,
        paths=main.paths,
        message=main.message,
    )
