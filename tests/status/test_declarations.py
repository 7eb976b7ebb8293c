"""A verdict is about the very declaration that is listed, and no admitted proof goes unseen."""

import subprocess

import pytest

TRUE = "Lemma ok : True. Proof. exact I. Qed.\n"
FALSE = "Lemma a : False. Admitted.\n"
PROGRAM = "From Coq Require Import Program.\nLocal Obligation Tactic := idtac.\n"


def by_place(outcome):
    return {f"{item['file']}:{item['line']}": item["status"] for item in outcome.json["items"]}


def one_file(tachis, text, *options):
    tachis.write({"_CoqProject": "-Q . P", "a.v": text})
    return tachis.report("status", ".", *options)


@pytest.mark.parametrize("order", ["-Q x P -Q y P", "-Q y P -Q x P"])
def test_files_with_one_name_are_judged_apart(tachis, toolchain, backend, order):
    user = "Require P.A. Definition b := P.A.a. Lemma c : True. Proof (let _ := b in I)."
    files = {"x/A.v": FALSE, "y/A.v": "Lemma a : True. Proof I.", "z/B.v": user}
    tachis.write({"_CoqProject": f"{order} -Q z Z", **files})
    expected = {"x/A.v:1": "admitted", "y/A.v:1": "proved"}
    expected["z/B.v:1"] = "proved" if order.endswith("y P") else "tainted"
    if toolchain.is_rocq:
        expected["z/B.v:1"] = "blocked"  # Rocq refuses a name that two files have.
    for _ in range(2):
        assert by_place(tachis.report("status", ".", "--backend", backend)) == expected


@pytest.mark.parametrize(
    ("project", "other"), [("-Q x P -R z Z", "z/P/A.v"), ("-Q x P -Q ../built P", "../built/A.v")]
)
def test_a_name_that_could_mean_another_file_means_the_listed_one(
    tachis, toolchain, project, other
):
    tachis.write({"_CoqProject": project, "x/A.v": FALSE, other: "Lemma a : True. Proof I."})
    if other.startswith(".."):
        command = [*toolchain.command("coqc"), "-Q", "../built", "P", other]
        subprocess.run(command, cwd=tachis.folder, check=True, timeout=300)
    assert by_place(tachis.report("status", "."))["x/A.v:1"] == "admitted"


@pytest.mark.parametrize(
    "back",
    [
        "Reset a. Module M. Definition a := I. End M. Include M.",
        "Succeed Reset a. Definition a := I.",
        "Time Reset Initial. Definition a := I.",
        "Reset c. Definition a := I.",
    ],
)
def test_what_is_taken_back_is_not_listed(tachis, backend, back):
    text = f"Inductive t := c | d.\n{FALSE}{back}\nLemma b : True. Proof a."
    outcome = one_file(tachis, text, "--backend", backend)
    assert (outcome.code, by_place(outcome)) == (0, {"a.v:4": "proved"})


def test_going_back_inside_a_proof_works_in_a_broken_file_too(tachis, backend):
    text = """Lemma a : True /\\ 0 = 0.
      Proof. split. Show. Undo. split. exact I. Check 1. Undo 2. Restart. now split. Qed.
      Lemma gone : False. Proof. idtac. Abort All.
      Lemma wrong : False. Proof. exact I. Qed.
      Lemma gone : True. Proof. exact (proj1 a). Qed."""
    outcome = one_file(tachis, text, "--backend", backend)
    assert by_place(outcome) == {"a.v:1": "proved", "a.v:4": "failed", "a.v:5": "proved"}
    assert outcome.json["errors"] == []


def test_an_error_in_what_is_taken_back_is_still_an_error(tachis):
    outcome = one_file(tachis, f"{TRUE}Definition x : nat := true.\nReset x.")
    assert (outcome.code, outcome.statuses) == (1, {"P.a.ok": "proved"})
    assert [error["line"] for error in outcome.json["errors"]] == [2]


def test_an_included_instance_does_not_lend_its_proof_to_an_unnamed_one(tachis, backend):
    text = """Class C (P : Prop) := c : P.
      Module M. #[export] Instance : C True := I. End M. Include M.
      #[export] Instance : C False. Admitted."""
    outcome = one_file(tachis, text, "--backend", backend)
    assert by_place(outcome) == {"a.v:2": "proved", "a.v:3": "admitted"}


@pytest.mark.parametrize(
    "admission", ["Admit Obligations.", "Admit Obligations of p.", "Next Obligation. Admitted."]
)
def test_an_admitted_obligation_is_reported_at_its_program(tachis, admission):
    text = f"""{PROGRAM}Program Definition whole : nat := 0.
      Program Definition p : {{n | n > 0}} := 0.
      Definition between := 1.\n{admission}"""
    outcome = one_file(tachis, text)
    errors = [(error["line"], error["message"]) for error in outcome.json["errors"]]
    if admission.startswith("Admit"):
        assert (outcome.statuses, errors) == ({}, [(4, "P.a.p has an admitted obligation")])
    else:
        assert (outcome.statuses, errors) == ({"P.a.p": "admitted"}, [])


@pytest.mark.parametrize(
    "program",
    [
        "Set Program Mode. Definition p : {n | n > 0} := 0.",
        "Program Fixpoint p (a b : nat) {measure a} : False := p a b.",
        "Section S. Let plain := 0. Program Let p : {n | n > 0} := 0.",
    ],
)
def test_every_kind_of_program_is_caught_admitting_its_obligations(tachis, program):
    text = f"{PROGRAM}Program Definition whole := 0. {program}\nAdmit Obligations."
    outcome = one_file(tachis, text + " End S." * program.startswith("Section"))
    (error,) = outcome.json["errors"]
    assert (outcome.code, outcome.statuses) == (1, {})
    assert "admit" in error["message"]


def test_a_section_s_let_is_listed_if_it_is_admitted(tachis):
    text = f"""Section S. Let l : False. Admitted. Let m : True. Proof. exact I. Defined. End S.
      {TRUE.replace("ok", "fine")}"""
    assert one_file(tachis, text).statuses == {"P.a.l": "admitted", "P.a.fine": "proved"}


def test_a_loaded_file_that_admits_a_proof_is_an_error(tachis):
    tachis.write({"_CoqProject": "-Q th P", "th/a.v": f'{TRUE}Load "h".', "h.v": FALSE})
    outcome = tachis.report("status", ".")
    assert (outcome.code, [error["line"] for error in outcome.json["errors"]]) == (1, [2])


@pytest.mark.parametrize(
    "project", ["-Q . P", "-Q lib P.lib -Q _old P._old", "-Q . P lib/S.v _old/S.v"]
)
def test_linked_folders_and_those_with_an_underscore_are_read(tachis, project):
    tachis.write({"_CoqProject": project, "../elsewhere/S.v": FALSE, "_old/S.v": FALSE})
    (tachis.folder / "lib").symlink_to("../elsewhere")
    (tachis.folder / "_old/up").symlink_to("..")
    outcome = tachis.report("status", ".")
    assert outcome.statuses == {"P.lib.S.a": "admitted", "P._old.S.a": "admitted"}
    assert tachis.report("status", "lib").statuses == {"P.lib.S.a": "admitted"}


def test_every_file_that_is_left_out_is_named(tachis):
    left_out = ["scratch.v", "th/.old/b.v", "th/not-a-name/c.v"]
    tachis.write(dict.fromkeys([*left_out, "_build/default/th/a.v"], FALSE))
    tachis.write({"_CoqProject": "-Q th P", "th/a.v": TRUE})
    outcome = tachis.report("status", ".")
    assert (outcome.code, outcome.statuses) == (0, {"P.a.ok": "proved"})
    assert [note.partition(": ")[2] for note in outcome.json["notes"]] == [", ".join(left_out)]


def test_a_listed_file_in_a_folder_that_coq_passes_over_has_a_bare_name(tachis):
    tachis.write({"_CoqProject": "-Q . P not-a-name/c.v", "not-a-name/c.v": FALSE + TRUE})
    assert tachis.report("status", ".").statuses == {"c.a": "admitted", "c.ok": "proved"}


def test_primitives_are_the_kernel_s_and_their_specifications_are_axioms(tachis, backend):
    text = """From Coq Require Import Uint63 PrimFloat PArray.
      Lemma int : (1 + 1 = 2)%uint63. Proof. reflexivity. Qed.
      Lemma float : PrimFloat.eqb (PrimFloat.mul one one) one = true. Proof. reflexivity. Qed.
      Lemma array : PArray.get (PArray.make 1 true) 0 = true. Proof. reflexivity. Qed.
      Lemma specified : True. Proof (let _ := Uint63.add_spec in I).
      Module PrimInt63. Axiom add : False. End PrimInt63.
      Lemma impostor : False. Proof PrimInt63.add."""
    outcome = one_file(tachis, text, "--backend", backend)
    assert list(outcome.statuses.values()) == ["proved"] * 3 + ["tainted"] * 2
    assert [name.split(".")[-1] for name in outcome["P.a.specified"]["assumptions"]] == ["add_spec"]
