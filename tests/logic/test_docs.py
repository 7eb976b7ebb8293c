import re

from tachis_py.locations import THEORIES

DOCS = THEORIES.parent / "docs"
ROW = re.compile(r"^\|.*\| `([\w/]+)\.v` \| (.*?) \|", re.M)


def test_every_name_in_the_map_of_the_paper_exists(coq):
    text = (DOCS / "paper.md").read_text(encoding="utf-8")
    rows = [("Tachis." + file.replace("/", "."), names) for file, names in ROW.findall(text)]
    assert len(rows) == text.count(".v` |") > 50
    lines = [f"Require {module}." for module in sorted({module for module, _ in rows})]
    for module, cell in rows:
        names = re.findall(r"`(\w+)`", cell)
        assert names, cell
        lines += [f"Locate {module}.{name}." for name in names]
    printed = coq.accepts("\n".join(lines))
    assert "No object" not in printed, printed


def test_the_proof_in_the_manual_is_accepted(coq):
    blocks = re.findall(r"```coq\n(.*?)```", (DOCS / "logic.md").read_text(encoding="utf-8"), re.S)
    assert "Qed." in blocks[0]
    coq.accepts("\n".join(blocks))
