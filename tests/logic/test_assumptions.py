"""What adequacy and the case studies rest on, as Coq itself reports it."""

import re

from tachis_py.locations import THEORIES
from tachis_py.prover.audit import ALLOWED_AXIOMS

CASE_STUDIES = {
    "amortized_op", "batch_sampling", "coin_toss", "coupon_collector", "fisher_yates", "hash_map",
    "kway_merge", "meldable_heap", "quicksort", "rabin_karp", "state_dependent",
}  # fmt: skip


def theorems(pattern):
    """The full name of each `Theorem` and `Corollary` in these files of the library."""
    for file in sorted(THEORIES.glob(pattern)):
        module = ".".join(file.relative_to(THEORIES).with_suffix("").parts)
        text = file.read_text(encoding="utf-8")
        for name in re.findall(r"^ *(?:Theorem|Corollary) (\w+)", text, re.M):
            yield f"Tachis.{module}.{name}"


def assumptions(coq, names, preamble=""):
    """All that these rest on, from one query. Nothing is imported, so names are qualified."""
    modules = {name.rpartition(".")[0] for name in names if name.startswith("Tachis.")}
    uses = "".join(f"let _ := @{name} in\n" for name in names)
    printed = coq.accepts(
        "".join(f"Require {module}.\n" for module in sorted(modules))
        + f"{preamble}\nDefinition all := {uses} tt.\nPrint Assumptions all.\n"
    )
    return {line.split()[0] for line in printed.splitlines() if line[:1].strip()} - {"Axioms:"}


def forbidden(found):
    allowed = {".".join(axiom.split(".")[-2:]) for axiom in ALLOWED_AXIOMS}
    assert len(allowed) == 4
    assert found & allowed, "the reals alone use these, so the query did not reach the proofs"
    return found - allowed


def test_adequacy_and_the_rules_rest_on_the_four_axioms(coq):
    names = [*theorems("logic/*.v"), *theorems("lang/*.v"), *theorems("rules/*.v")]
    assert "Tachis.logic.adequacy.wp_adequacy" in names
    assert forbidden(assumptions(coq, names)) == set()


def test_every_case_study_rests_on_the_four_axioms(coq):
    names = list(theorems("examples/**/*.v"))
    assert {name.split(".")[2] for name in names if name.endswith("_meets")} == CASE_STUDIES
    assert forbidden(assumptions(coq, names)) == set()


def test_the_audit_sees_an_admitted_lemma(coq):
    names = ["Tachis.lib.log2.log2_2", "gap"]
    assert forbidden(assumptions(coq, names, "Lemma gap : False. Admitted.")) == {"gap"}


def test_no_file_admits_a_proof_or_switches_a_check_off():
    escape = re.compile(
        r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|bypass_check)\b|Unset \w+ Checking"
    )
    for file in THEORIES.rglob("*.v"):
        code = re.sub(r"\(\*.*?\*\)", "", file.read_text(encoding="utf-8"), flags=re.S)
        assert not escape.search(code), file


def test_nothing_else_loads_a_case_study(library):
    """So `tachis check` never waits for one to build."""
    others = {module for module in library.modules if ".examples." not in module}
    assert library.closure(others) == others
