"""Proves a caller from the claims of its callees, whether a user or the search proved them.

Coq checks each such proof against a claim about the caller's own code for the callee. The
caller's lemma rests on the result, and is audited as a written proof is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tachis_py.check.attempts import attempt_exactly
from tachis_py.check.callees import Callee, needed, proof_text, proved_callees
from tachis_py.check.items import Attempt
from tachis_py.check.layout import GENERATED, THEORY, Files, texts_of
from tachis_py.check.selection import Selection
from tachis_py.check.written import calls_loaded, lemma_verdict, project_of
from tachis_py.frontend import Function
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.proofs import contracts
from tachis_py.prover.toolchain import Toolchain
from tachis_py.report import Item
from tachis_py.status.run import examine


def check_relying(
    unproved: Sequence[tuple[Function, Item]],
    selection: Selection,
    toolchain: Toolchain,
    options: Options,
) -> Iterator[Item]:
    """Each function keeps its item if the claims of its callees do not help."""
    for function, item in unproved:
        callees = proved_callees(function, selection, options, with_written=True)
        if found := _search(function, callees, options):
            used = needed(callees, found.relied_on)
            yield _checked(function, found, used, selection, toolchain, options)
        else:
            yield item


def _search(function: Function, callees: list[Callee], options: Options) -> Attempt | None:
    """A claim may say less than the code does, so at first only written proofs are used."""
    written = [each for each in callees if each.is_written]
    for chosen in filter(None, [written, callees] if written != callees else [written]):
        program = replace(function.program, contracts=tuple(each.contract for each in chosen))
        [(_, attempt)] = attempt_exactly([replace(function, program=program)], options)
        if attempt.relied_on:
            return attempt
    return None


def _checked(
    function: Function,
    attempt: Attempt,
    used: Sequence[Callee],
    selection: Selection,
    toolchain: Toolchain,
    options: Options,
) -> Item:
    files, texts, proof = Files.of(function), attempt.texts, attempt.proof
    assert texts and proof
    others = ((Files.of(f), texts_of(f)) for f in selection.claims[function.file])
    generated = {f.claim: f.claim_text(each) for f, each in [*others, (files, texts)] if each}
    generated[files.automatic] = proof_text(function, used, proof)
    program = f"From {THEORY}.{GENERATED} Require Export {files.claim.stem}.\n"
    written = [each.contract for each in used if each.is_written]
    if written:
        generated |= calls_loaded([each.callee for each in written], selection, options, function)
    for contract in written:
        stated = contracts.derivable(contract.callee, contract.code)
        generated[Files.of(contract.callee).claim] = contracts.CLAIM_PRELUDE + program + stated
    lemma = f"{files.module(files.automatic)}.{texts.proof_name}"
    project = project_of(
        files.folder,
        generated,
        {files.automatic},
        {lemma: f"{files.module(files.claim)}.{texts.claim_name}"},
    )
    # Its claims are not those of the folder, so it is compiled in a place of its own.
    report = examine(replace(project, root=files.automatic.with_suffix("")), toolchain, options)
    item = lemma_verdict(replace(attempt.item, proof=shown(files.automatic)), lemma, report)
    notes = [*filter(None, [item.message]), *map(_note, used)]
    return replace(item, proof=None, message="\n".join(notes))


def _note(used: Callee) -> str:
    callee = used.contract.callee
    if used.is_written:
        return f"uses the proof of {callee.name} in {shown(Files.of(callee).proof)}"
    return f"uses the claim of {callee.name}"
