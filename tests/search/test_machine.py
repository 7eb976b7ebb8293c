"""The search's machine against Coq's, on seeded random programs over the supported Python.

A certificate says only how many transitions to make between two states. So Coq accepts one just
where its own machine reaches the same state in as many, at no greater cost in the model `all`.
"""

from differential.generator import FUNCTION, HEADER, Generator

from tachis_py import frontend, search
from tachis_py.check.layout import texts_of
from tachis_py.emit import statement
from tachis_py.proofs import certificate
from tachis_py.search.verdict import Certified

SEEDS = range(30)
IMPORT = "Import Tachis.auto.auto.\n"  # after each program, whose names it would hide


def program(seed):
    """A few statements, on symbolic integers and on containers that are known or symbolic."""
    block = Generator(seed, is_wild=False).block(seed % 2, False, " " * 8, 2)
    return HEADER + FUNCTION % (" " * 8 + "pass", block, "Lost")


def test_coq_follows_every_script_of_the_search(coq, tmp_path):
    modules = []
    for seed in SEEDS:
        (tmp_path / "m.py").write_text(program(seed))
        (main,) = (
            f for f in frontend.read(tmp_path / "m.py", model="all").items if f.name == "main"
        )
        verdict = search.decide(main, infer=True, seconds=600, effort=0.05)
        if isinstance(verdict, Certified):
            text = texts_of(verdict.function).claim + IMPORT + certificate.automatic_proof(verdict)
            modules.append(f"Module Seed{seed}.\n{text}End Seed{seed}.\n")
    assert len(modules) >= len(SEEDS) // 2
    coq.accepts(statement.PRELUDE + certificate.PRELUDE.replace("Import ", "") + "".join(modules))
