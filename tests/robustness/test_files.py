"""Files as people save them, and as nobody should, through the whole tool."""

import resource
import sys

import pytest

from tachis_py import api

CLEAN = "from tachis_py import spec, tick\n\n@spec(cost=1)\ndef f():\n    tick(1)\n"
SAVED = {
    "bom.py": b"\xef\xbb\xbf" + CLEAN.encode(),
    "crlf.py": CLEAN.replace("\n", "\r\n").encode(),
    "tabs.py": CLEAN.replace("    ", "\t").rstrip().encode(),
    "coding.py": f"# coding: latin-1\n# \xe9\n{CLEAN}".encode("latin-1"),
    "a b/1-é.py": CLEAN.encode(),
    "c/1-é.py": CLEAN.encode(),
    "Reals.py": CLEAN.encode(),
    "Tachis.py": CLEAN.encode(),
}
INJECTION = """from tachis_py import spec, tick

@spec(cost=0)
def Qed(Admitted: int, forall: int):
    '''*) Axiom a : False. (*'''
    # *) Admitted. (*
    print('". Admitted. Definition x := "')
    tick(1)
"""


def test_every_way_of_saving_python_gives_the_same_theorem(tachis, monkeypatch):
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tachis.cache))
    for name, content in SAVED.items():
        (tachis.folder / name).parent.mkdir(exist_ok=True)
        (tachis.folder / name).write_bytes(content)
    report = api.check(tachis.folder)
    assert report.counts == {"proved": len(SAVED)}
    assert len({item.theorem for item in report.items}) == 1


def test_every_way_of_saving_coq_gives_the_same_lemmas(tachis):
    text = "Lemma ok : True. Proof I.\nLemma no : False.\n\tProof. exact I. Qed.\n"
    saved = {"bom": f"\ufeff{text}", "crlf": text.replace("\n", "\r\n"), "é": text.rstrip()}
    tachis.write({f"1 é-x.v/{name}.v": content for name, content in saved.items()})
    tachis.write({"1 é-x.v/_CoqProject": "\ufeff-Q . P\r\n"})
    (tachis.folder / "1 é-x.v/latin.v").write_bytes(b"(* \xe9 *)" + text.encode())
    (tachis.folder / "1 é-x.v/wide.v").write_bytes(text.encode("utf-16"))
    outcome = tachis.report("status", "1 é-x.v")
    assert outcome.statuses == {
        f"P.{name}.{lemma}": status
        for name in [*saved, "latin"]
        for lemma, status in (("ok", "proved"), ("no", "failed"))
    }
    assert ["UTF-16" in error["message"] for error in outcome.json["errors"]] == [True]


def test_a_comment_in_a_coqproject_ends_at_any_line_ending(tachis):
    tachis.write({"_CoqProject": "# Ours\r-Q . P\r", "a.v": "Lemma ok : True. Proof I."})
    assert tachis.report("status", ".").statuses == {"P.a.ok": "proved"}


@pytest.mark.parametrize(
    ("name", "text"), [("_CoqProject", "-Q . P"), ("pyproject.toml", "[tool.tachis]\njobs = 1")]
)
def test_settings_saved_as_utf_16_are_refused_and_not_ignored(tachis, name, text):
    tachis.write({"_CoqProject": "-Q . P", "a.v": "Lemma ok : True. Proof I."})
    (tachis.folder / name).write_text(text, "utf-16")
    done = tachis("status", ".")
    assert (done.returncode, name in done.stderr, "UTF-16" in done.stderr) == (2, True, True)


def test_syntax_that_this_python_lacks_is_blamed_on_its_version(tachis):
    tachis.write({"m.py": f"{CLEAN}    import? json\n"})
    done = tachis("check", "m.py")
    assert done.returncode == 2
    assert "m.py:6: syntax error for Python {}.{}".format(*sys.version_info) in done.stderr


def test_names_strings_and_comments_stay_data_in_an_awkward_folder(tachis):
    tachis.write({"a b/1-é.py": INJECTION})
    assert tachis("gen", "a b").returncode == 0
    generated = (tachis.folder / "a b/1-é_proofs/generated/Qed_claim.v").read_text()
    assert "Axiom" not in generated
    assert tachis.report("check", "a b").statuses == {"Qed": "refuted"}


@pytest.mark.parametrize(
    "body",
    [
        "for _ in range(10**10**10): pass",
        f"return {'(' * 5000}1{')' * 5000}",
        f"return {'-' * 50000}1",
        "#" * 6_000_000,
    ],
    ids=["constant", "brackets", "operators", "size"],
)
def test_what_is_past_a_limit_is_refused_within_caps_on_memory_and_time(tachis, body):
    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    tachis.write({"m.py": f"def f():\n    pass\n    {body}\n"})
    done = tachis("infer", "m.py", before=capped)
    assert done.returncode in (1, 2)
    assert "m.py:1  f  open" in done.stdout or done.stderr.startswith("tachis: m.py")
