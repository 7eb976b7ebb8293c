"""Finding a project, its flags and its dependencies, and looking again only at what changed."""

import shutil
import subprocess
from pathlib import Path

import pytest

TRUE = "Lemma ok : True. Proof. exact I. Qed.\n"
IMPREDICATIVE = "Definition big : Set. Proof. exact (forall A : Set, A). Defined.\n"
DUNE_PROJECT = "(lang dune 2.9)\n(using coq 0.3)\n"


def test_a_folder_of_a_dune_project_has_its_stanza_s_name_and_flags(tachis):
    tachis.write(
        {
            "dune-project": DUNE_PROJECT,
            "base/dune": "(include_subdirs qualified) (coq.theory (name My.Base))",
            "base/deep/hole.v": "Lemma gap : False. Admitted.",
            "top é/dune": "(coq.theory (name Top) (theories My.Base) (flags -impredicative-set))\n"
            f'(rule (with-stdout-to made.v (echo "{TRUE.strip()}")))',
            "top é/use.v": f"{IMPREDICATIVE}From My.Base Require Import hole.\n"
            "Lemma bad : False. Proof. exact gap. Qed.",
        }
    )
    before = sorted(tachis.folder.rglob("*"))
    outcome = tachis.report("status", "top é")
    statuses = {"Top.made.ok": "proved", "Top.use.big": "proved", "Top.use.bad": "tainted"}
    assert outcome.statuses == statuses
    assert outcome["Top.use.bad"]["assumptions"] == ["My.Base.deep.hole.gap"]
    assert outcome["Top.use.bad"]["file"] == "top é/use.v"
    assert sorted(tachis.folder.rglob("*")) == before


def test_a_rule_that_runs_coqc_on_no_file_is_passed_over(tachis):
    stanzas = "(coq.theory (name P)) (rule (target none) (action (chdir . (run coqc))))"
    tachis.write({"dune-project": DUNE_PROJECT, "dune": stanzas, "a.v": TRUE})
    assert tachis.report("status", ".").statuses == {"P.a.ok": "proved"}


def test_the_coqproject_is_used_when_dune_cannot_build(tachis):
    tachis.write({"dune-project": "(lang dune 99.0)", "src/a.v": TRUE})
    assert tachis("status", ".").returncode == 2
    tachis.write({"_CoqProject": "-Q _build/default/src Lib"})
    outcome = tachis.report("status", ".")
    assert (outcome.code, outcome.statuses) == (0, {"Lib.a.ok": "proved"})
    assert "Using _CoqProject" in outcome.json["notes"][0]


def test_a_coqproject_s_file_list_and_arguments_count(tachis):
    project = '# Ours\n-arg "-w -all" -arg -impredicative-set\nCOQDOCFLAGS = "-utf8"\na.v # only\n'
    tachis.write({"_CoqProject": project, "a.v": IMPREDICATIVE, "scratch.v": "Nonsense."})
    outcome = tachis.report("status", ".")
    assert (outcome.code, outcome.statuses) == (0, {"Top.a.big": "proved"})


@pytest.mark.parametrize(
    ("argument", "text"),
    [
        ("-type-in-type", "Definition U := Type. Lemma ok : U. Proof. exact U. Qed."),
        (
            "-impredicative-set",
            "Require Import Classical. Lemma ok P : P \\/ ~ P. Proof (classic P).",
        ),
    ],
)
def test_flags_that_change_the_logic_taint(tachis, argument, text):
    tachis.write({"_CoqProject": f"-Q . P -arg {argument}", "a.v": text})
    assert tachis.report("status", ".").statuses == {"P.a.ok": "tainted"}


def test_rewrite_rules_taint(tachis, toolchain):
    if not toolchain.is_rocq:
        pytest.skip("rewrite rules are held against Rocq alone")
    rule = "Symbol p : Prop. Rewrite Rule r := p => True. Lemma ok : p. Proof. exact I. Qed."
    tachis.write({"_CoqProject": "-Q . P -arg -allow-rewrite-rules", "a.v": rule})
    assert "-allow-rewrite-rules" in tachis.report("status", ".")["P.a.ok"]["assumptions"]


def test_an_installed_library_cannot_hide_an_unchecked_term(tachis):
    installed = tachis.cache / "installed/Traps"
    installed.mkdir(parents=True)
    for name in ("Unguarded.v", "Laundered.v"):
        shutil.copy(Path(__file__).parent.parent / "data/coq_traps/theories" / name, installed)
        subprocess.run(["coqc", "-Q", ".", "Traps", name], cwd=installed, check=True, timeout=300)
    text = "From Traps Require Import Laundered. Lemma no : False. Proof laundered.\n"
    tachis.write({"_CoqProject": "-Q . P", "a.v": f"{text}Lemma ok : True. Proof earlier."})
    outcome = tachis.report("status", ".", COQPATH=str(installed.parent))
    assert outcome.statuses == {"P.a.no": "tainted", "P.a.ok": "proved"}
    assert outcome["P.a.no"]["assumptions"] == ["Traps.Laundered"]


def test_an_allowed_axiom_is_matched_by_its_full_name(tachis):
    tachis.write({"_CoqProject": "-Q . P", "a.v": "Axiom x : False. Lemma l : False. Proof x."})
    assert tachis.report("status", ".", "--allow-axiom=x").statuses == {"P.a.l": "tainted"}
    assert tachis("status", ".", "--allow-axiom=P.a.x").returncode == 0


def test_one_server_audits_all_the_files(tachis):
    tachis.write({"a.v": TRUE, "b.v": TRUE, "not-a-name/c.v": TRUE})
    tachis.write({"_CoqProject": "-Q . P a.v b.v not-a-name/c.v"})
    log = tachis.cache / "started"
    spied = tachis.replacing("coqidetop.opt", f'echo once >>{log}; exec $real "$@"')
    assert tachis.report("status", ".", **spied).json["items"][2]["status"] == "proved"
    assert log.read_text() == "once\n"


def test_a_second_run_compiles_only_what_changed_and_what_needs_it(tachis):
    user = "Require Import P.a. Lemma uses : True. Proof. exact ok. Qed."
    tachis.write({"_CoqProject": "-Q . P", "a.v": TRUE, "b.v": user, "c.v": TRUE})
    log = tachis.cache / "compiled"
    spied = tachis.replacing("coqc", f'echo "$@" | grep -o "[a-z]*\\.v$" >>{log}; exec $real "$@"')

    def run():
        log.write_text("")
        return tachis.report("status", ".", **spied).statuses, sorted(log.read_text().split())

    assert run()[1] == ["a.v", "b.v", "c.v"]
    assert run() == ({"P.a.ok": "proved", "P.b.uses": "proved", "P.c.ok": "proved"}, [])
    tachis.write({"a.v": "Lemma ok : True. Admitted."})
    assert run() == (
        {"P.a.ok": "admitted", "P.b.uses": "tainted", "P.c.ok": "proved"},
        ["a.v", "b.v"],
    )
    (tachis.folder / "a.v").unlink()
    assert run()[0] == {"P.b.uses": "blocked", "P.c.ok": "proved"}


@pytest.mark.parametrize(
    ("makefile", "name"), [({}, "Top.src.a.ok"), ({"Makefile": "FLAGS := -Q src LF"}, "LF.a.ok")]
)
def test_a_folder_with_no_project_is_bad_input_and_the_advice_works(tachis, makefile, name):
    tachis.write({"src/a.v": TRUE, **makefile})
    done = tachis("status", ".")
    assert (done.returncode, done.stdout) == (2, "")
    assert "in no Coq project" in done.stderr
    command, _, line = done.stderr.splitlines()[-3:]
    assert tachis.report(*command.split()[1:]).statuses == {name: "proved"}
    tachis.write({"_CoqProject": line})
    assert tachis.report("status", ".").statuses == {name: "proved"}


def test_a_project_file_can_include_another(tachis):
    files = {"_CoqProject": "-f sub/more", "sub/more": "-Q . P a.v", "sub/a.v": TRUE}
    tachis.write(files)
    assert tachis.report("status", ".").statuses == {"P.a.ok": "proved"}
    tachis.write({"sub/more": "-f ../_CoqProject"})
    assert "includes itself" in tachis("status", ".").stderr


@pytest.mark.parametrize(
    ("options", "use"),
    [
        ("-require Coq.Lists.List", "Check List.map."),
        ("-rfrom Coq List", "Check List.map."),
        ("-rifrom Coq List", "Check map."),
        ("-l inc/header", "Check from_header."),
        ("-q", 'Load "inc/header". Check from_header.'),
        ("-mangle-names x", "Goal nat -> nat. intro. Fail exact H. Abort."),
        ("-async-proofs-worker-priority low -dump-glob x.glob -verbose", ""),
    ],
)
def test_each_back_end_reads_a_file_with_its_options(tachis, toolchain, backend, options, use):
    if toolchain.version < "8.20":
        options = options.replace("-require ", "-load-vernac-object ")
    text = f"{use}\nLemma wrong : False. Proof. exact I. Qed.\n{TRUE}"
    tachis.write({"_CoqProject": f'-Q th P -arg "{options}"', "th/a.v": text})
    tachis.write({"inc/header.v": "Definition from_header := 0."})
    outcome = tachis.report("status", ".", "--backend", backend)
    assert outcome.statuses == {"P.a.wrong": "failed", "P.a.ok": "proved"}
    assert outcome.json["errors"] == []


@pytest.mark.parametrize(("backend", "program"), [("serapi", "sertop"), ("lsp", "coq-lsp")])
def test_a_back_end_refuses_an_option_that_it_cannot_pass_on(tachis, backend, program):
    tachis.write({"_CoqProject": '-Q . P -arg "-exclude-dir old"', "a.v": TRUE})
    done = tachis("status", ".", "--backend", backend, **tachis.replacing(program, "exit 1"))
    assert (done.returncode, done.stdout) == (2, "")
    assert "-exclude-dir" in done.stderr


@pytest.mark.parametrize("project", ["_CoqProject", "dune"])
def test_a_missing_dependency_and_a_cycle_are_named_and_prove_nothing(tachis, project):
    if project == "dune":
        tachis.write({"dune-project": DUNE_PROJECT, "dune": "(coq.theory (name P))"})
    else:
        tachis.write({"_CoqProject": "-Q . P"})
    tachis.write({"lost.v": f"Require Import Nowhere.\n{TRUE}"})
    outcome = tachis.report("status", ".")
    assert (outcome.code, outcome.statuses) == (1, {"P.lost.ok": "blocked"})
    assert "Nowhere" in outcome.json["errors"][0]["message"]

    tachis.write({"a.v": f"Require P.b.\n{TRUE}", "b.v": f"Require P.a.\n{TRUE}"})
    tachis.write({"apart.v": TRUE})
    outcome = tachis.report("status", ".")
    assert [name for name, status in outcome.statuses.items() if status != "blocked"] == [
        "P.apart.ok"
    ]
    cycle = [e["file"] for e in outcome.json["errors"] if "dependency cycle" in e["message"]]
    assert (outcome.code, cycle) == (1, ["a.v", "b.v"])


@pytest.mark.parametrize(
    "script", ["exit 7", 'sed -u 40q | $real "$@"', "echo '<value </value>'; cat"]
)
def test_a_server_that_dies_or_babbles_proves_nothing(tachis, script):
    lemmas = "".join(f"Lemma l{n} : True. Admitted.\n" for n in range(5))
    tachis.write({"_CoqProject": "-Q . P", "a.v": TRUE + lemmas})
    done = tachis("status", ".", **tachis.replacing("coqidetop.opt", script))
    assert (done.returncode, done.stdout) == (3, "")
    assert done.stderr.startswith("tachis: The coqidetop back end")
    assert tachis.report("status", ".")["P.a.ok"]["status"] == "proved"


@pytest.mark.parametrize(
    "project", ["-Q a.v P a.v", "-Q", "-arg -w", '-arg "\'"', "-what", "lost.v"]
)
def test_a_malformed_coqproject_gives_no_traceback_and_no_wrong_name(tachis, project):
    tachis.write({"_CoqProject": project, "a.v": TRUE})
    done = tachis("status", ".")
    assert done.returncode == 2 or "Top.a.ok  proved" in done.stdout


@pytest.mark.parametrize(
    ("backend", "program", "replies"),
    [
        ("serapi", "sertop", r"(Answer 0 Completed)\000(Answer 1(Added))\000"),
        ("lsp", "coq-lsp", r'Content-Length: 36\r\n\r\n{"jsonrpc":"2.0","id":1,"result":{}}'
         r'Content-Length: 36\r\n\r\n{"jsonrpc":"2.0","id":2,"result":{}}'),
    ],
)  # fmt: skip
def test_a_malformed_reply_is_a_broken_toolchain(tachis, backend, program, replies):
    tachis.write({"_CoqProject": "-Q . P", "a.v": TRUE})
    server = tachis.replacing(program, f"printf '{replies}'; sleep 1")
    done = tachis("status", ".", f"--backend={backend}", **server)
    assert (done.returncode, done.stdout) == (3, "")
