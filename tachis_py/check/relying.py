"""Proves a caller from the proofs that a user wrote of its callees.

Coq checks each such proof again, against a claim about the caller's own code for the callee. The
caller's lemma rests on the result, and is audited as a written proof is.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tachis_py.check.attempts import attempt_exactly
from tachis_py.check.items import Attempt
from tachis_py.check.layout import GENERATED, THEORY, Files, texts_of
from tachis_py.check.selection import Selection
from tachis_py.check.written import lemma_verdict, project_of
from tachis_py.emit.names import proof_name
from tachis_py.frontend import Function
from tachis_py.frontend.items import Contract
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.proofs import CERTIFICATE_PRELUDE, contracts
from tachis_py.prover.toolchain import Toolchain
from tachis_py.report import Item
from tachis_py.status.run import examine


def check_relying(
    unproved: Sequence[tuple[Function, Item]],
    selection: Selection,
    toolchain: Toolchain,
    options: Options,
) -> Iterator[Item]:
    """Each function has contracts, and keeps its item if they do not help."""
    items = {Files.of(function): item for function, item in unproved}
    for function, attempt in attempt_exactly([function for function, _ in unproved], options):
        if "Rely " not in (attempt.proof or ""):
            yield items[Files.of(function)]
        else:
            yield _checked(function, attempt, selection, toolchain, options)


def _checked(
    function: Function,
    attempt: Attempt,
    selection: Selection,
    toolchain: Toolchain,
    options: Options,
) -> Item:
    files, texts, proof = Files.of(function), attempt.texts, attempt.proof
    assert texts and proof
    used = [c for c in function.program.contracts if contracts.contract_name(c.code.name) in proof]
    others = ((Files.of(f), texts_of(f)) for f in selection.claims[function.file])
    generated = {f.claim: f.claim_text(each) for f, each in [*others, (files, texts)] if each}
    generated |= _texts(files, proof, {Files.of(each.callee): each for each in used})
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
    notes = (
        f"uses the proof of {each.callee.name} in {shown(Files.of(each.callee).proof)}"
        for each in used
    )
    return replace(item, proof=None, message="\n".join([*filter(None, [item.message]), *notes]))


def _texts(files: Files, proof: str, used: Mapping[Files, Contract]) -> Mapping[Path, str]:
    """The callees' claims as the caller needs them, and the caller's proof."""
    program = f"From {THEORY}.{GENERATED} Require Export {files.claim.stem}.\n"
    texts, definitions = {}, []
    for callee, contract in used.items():
        texts[callee.claim] = contracts.CLAIM_PRELUDE + program + contracts.derivable(contract)
        module = callee.module(callee.proof)
        lemma = f"{module}.{proof_name(contract.callee)}"
        definitions.append(f"Require {module}.\n{contracts.definition(contract, lemma)}")
    prelude = CERTIFICATE_PRELUDE + contracts.PRELUDE
    return texts | {files.automatic: files.proof_text(prelude, "\n".join([*definitions, proof]))}
