"""A user's proof is used when it is there, and believed only if it proves the statement itself."""

import subprocess

import pytest

CLAIM = "@spec(cost={cost})\ndef {name}():\n    tick(1)\n\n"
LEMMA = "Lemma NAME_proof : NAME_claim.\n"
WASHED = """
Module Type Source. Parameter Inline spin : nat -> False. End Source.
Module Endless. #[bypass_check(guard)] Fixpoint spin (n : nat) : False := spin n. End Endless.
Module Wash (S : Source). Definition clean := S.spin O. End Wash.
Module Washed := Wash Endless.
"""
CHEATS = {
    "admitted": (f"{LEMMA}Admitted.", "admitted"),
    "other_statement": ("Lemma NAME_proof : True. Proof I.", "failed"),
    "shadowed": (f"Definition NAME_claim := True.\n{LEMMA}Proof I.", "failed"),
    "renamed": ("Lemma another : True. Proof I.", "failed"),
    "by_helper": (
        f"From Proofs Require Import helper.\n{LEMMA}Proof. destruct hole. Qed.",
        "tainted",
    ),
    "washed": (f"{WASHED}{LEMMA}Proof. destruct Washed.clean. Qed.", "tainted"),
    "unfinished": (f"{LEMMA}Proof.\n  intros _.\nQed.", "failed"),
}


def program(costs):
    claims = (CLAIM.format(name=name, cost=cost) for name, cost in costs.items())
    return "from tachis_py import spec, tick\n\n" + "".join(claims)


@pytest.fixture(scope="module")
def cheats(module_tachis):
    """Each tries to prove that one tick costs nothing, beside a forged copy of its statement."""
    module_tachis.write({"m.py": program(dict.fromkeys(CHEATS, 0))})
    module_tachis.write({"m_proofs/helper.v": "Axiom hole : False."})
    for name, (text, _) in CHEATS.items():
        proof = f"From Proofs.generated Require Import NAME_claim.\n{text}".replace("NAME", name)
        forged = f"Definition {name}_claim := True."
        module_tachis.write(
            {f"m_proofs/{name}_proof.v": proof, f"m_proofs/generated/{name}_claim.v": forged}
        )
    return module_tachis.report("check", "m.py")


def test_no_cheat_reads_proved(cheats):
    assert cheats.statuses == {name: status for name, (_, status) in CHEATS.items()}
    assert cheats.code == 1
    assert cheats["by_helper"]["assumptions"] == ["Proofs.helper.hole"]
    assert "does not prove Proofs.generated.shadowed_claim" in cheats["shadowed"]["message"]


def test_a_failed_proof_has_its_place_and_its_open_goal(cheats):
    item = cheats["unfinished"]
    assert item["proof"] == "m_proofs/unfinished_proof.v"
    assert item["message"].startswith("line 5:")
    assert "meets" in item["message"]


def test_the_life_of_a_proof_file(tachis):
    tachis.write({"m.py": program({"f": 1})})
    folder = tachis.folder / "m_proofs"
    assert tachis("gen", "m.py").returncode == 0
    untouched = tachis.report("check", "m.py")["f"]
    assert (untouched["status"], untouched["proof"]) == ("proved", None)

    # An editor reads _CoqProject, and finds all that the skeleton needs already built.
    project = (folder / "_CoqProject").read_text().partition("\n")[2].replace("\n", " ")
    subprocess.run(f"coqtop -q {project} -batch -l f_proof.v", shell=True, cwd=folder, check=True)

    mine = (folder / "generated/f_auto.v").read_text().partition("\n")[2]
    (folder / "f_proof.v").write_text(mine)
    written = tachis.report("check", "m.py")["f"]
    assert (written["status"], written["proof"]) == ("proved", "m_proofs/f_proof.v")

    tachis.write({"m.py": program({"f": 0.5})})
    assert "yours, left as it is" in tachis("gen", "m.py").stdout
    assert (folder / "f_proof.v").read_text() == mine
    assert tachis.report("check", "m.py").statuses == {"f": "failed"}


def test_a_proof_of_a_claim_about_no_input_is_bad_input(tachis):
    claim = "@spec(cost=0, requires=lambda n: n < n)\ndef f(n):\n    tick(1)\n"
    tachis.write({"m.py": program({}) + claim, "m_proofs/f_proof.v": "(* Mine. *)"})
    outcome = tachis.report("check", "m.py")
    assert (outcome.code, outcome.statuses) == (2, {})
    assert "no input of f meets" in outcome.json["errors"][0]["message"]
