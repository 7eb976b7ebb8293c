"""Drives `tachis lsp` through pygls's client, with the real Coq."""

import os
import shutil
import signal
import sys
import time
from itertools import count
from pathlib import Path

import pytest

types = pytest.importorskip("lsprotocol.types")
from lsp.client import Editor  # noqa: E402

WALK = """\
import random
from tachis_py import spec, tick


@spec(cost=lambda x, n: 2 * (n - x))
def walk(x: int, n: int) -> None:
    while x < n:
        tick(1)
        x += random.randint(0, 1)
"""
TRUE = WALK.replace("x))", "x), requires=lambda x, n: x <= n)")
BARE = WALK.replace("@spec(cost=lambda x, n: 2 * (n - x))\n", "").replace("spec, ", "")
CALLER = "from tachis_py import spec\nimport {0}\n@spec(cost=2, model='tick')\ndef f(): {0}.pay()\n"
CALLEE = "from tachis_py import tick\ndef pay(): tick({})\n"
COLLATZ = """\
from tachis_py import spec
@spec(cost=lambda n: n * n * n + 99, requires=lambda n: n >= 0)
def collatz(n: int):
    while n > 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
"""


@pytest.fixture(scope="module")
def server(module_tachis):
    editor = Editor(module_tachis.folder, module_tachis.environment)
    yield editor
    assert editor.stop() == (0, "")


@pytest.fixture
def editor(server):
    """The one server, with no file open. It must have nothing to complain of."""
    server.messages.clear()
    yield server
    for name in list(server.texts):
        server.close(name)
    assert [message for message in server.messages if "Building" not in message] == []


def coq_of(editor):
    return [pid for pid, (name, _) in editor.descendants().items() if name.startswith("coqidetop")]


def test_a_false_claim_is_marked_and_its_fix_makes_it_proved(editor):
    editor.type("walk.py", WALK)
    [mark] = editor.marks("walk.py", "refuted")
    assert mark.message.startswith("refuted: at x=1, n=0 the cost is 0, and the claim is -2\n")
    assert (str(mark.range), mark.severity) == ("5:4-5:8", types.DiagnosticSeverity.Error)
    [action] = editor.actions("walk.py", 5)
    assert action.edit.document_changes[0].text_document.version == editor.versions["walk.py"]
    editor.apply(action.edit)
    assert editor.texts["walk.py"] == TRUE
    [mark] = editor.marks("walk.py", "proved")
    assert mark.severity == types.DiagnosticSeverity.Hint
    assert mark.message.startswith("proved: cost <= 2 * (n - x) (tick)\n")
    assert not (editor.folder / "walk.py").exists()


def test_one_coq_checks_every_edit_and_no_proof_outlives_its_text(editor):
    editor.type("again.py", TRUE.replace("2 * (n", "3 * (n"))
    editor.marks("again.py", "proved")
    first = coq_of(editor)
    for price, status in ((2, "refuted"), (0, "proved"), (3, "refuted"), (1, "proved")):
        editor.type("again.py", TRUE.replace("tick(1)", f"tick({price})").replace("walk", "again"))
        editor.marks("again.py", status)
        version = editor.versions["again.py"]
        said = [p.diagnostics for p in editor.published["again.py"] if p.version == version]
        assert {mark.code for marks in said for mark in marks} == {status}
    assert coq_of(editor) == first != []


def test_a_bound_is_hinted_and_becomes_a_claim_whatever_the_text_holds(editor):
    odd = "# \f \u2028\n" + BARE.replace("None:", "None:  # 🎲").replace("\n", "\r\n")
    editor.type("bare.py", odd)
    [hint] = editor.hints("bare.py")
    assert hint.label == "cost <= 2 * (n - x) when x <= n (tick)"
    assert str(hint.position) == "5:39"
    short, full = editor.actions("bare.py", 7)
    assert full.title == "Add the full claim cost=lambda x, n: 2 * max(n - x, 0)"
    editor.apply(short.edit)
    assert editor.texts["bare.py"].replace("  # 🎲", "").endswith(TRUE.replace("\n", "\r\n"))
    editor.marks("bare.py", "proved")
    assert not editor.hints("bare.py")


def test_a_bound_that_no_claim_can_state_is_only_hinted(editor):
    loops = "def f(farm):\n  for pen in farm.pens():\n    for _ in pen.animals(): pass\n"
    editor.type("limits.py", loops)
    [hint] = editor.hints("limits.py")
    assert ("most(" in hint.label, hint.label.endswith("with conditions)")) == (True, True)
    assert not hint.text_edits and not editor.actions("limits.py", 1)


def test_a_claim_from_below_is_marked_like_any_other(editor):
    editor.type("below.py", TRUE.replace("cost=lambda x, n: 2", "at_least=lambda x, n: 3"))
    editor.marks("below.py", "refuted")
    editor.type("below.py", TRUE.replace("cost=", "at_least="))
    [mark] = editor.marks("below.py", "proved")
    assert mark.message.startswith("proved: cost == 2 * (n - x)")


def test_a_hover_on_a_loop_explains_it(editor):
    def hover(line):
        params = types.HoverParams(editor.file("why.py"), types.Position(line - 1, 6))
        return editor.ask("text_document_hover", params)

    editor.type("why.py", BARE)
    assert "# remaining  2 * (n - x)  if x < n\n" in hover(6).contents.value
    assert hover(1) is hover(7) is None


def test_a_caller_is_checked_again_when_its_callee_changes_in_the_editor_or_on_disk(editor):
    (editor.folder / "shop.py").write_text(CALLEE.format(2))
    editor.type("buyer.py", CALLER.format("shop"))
    editor.type("walk.py", TRUE)
    editor.marks("buyer.py", "proved")
    editor.marks("walk.py", "proved")
    editor.type("shop.py", CALLEE.format(3))
    editor.marks("buyer.py", "refuted")
    unaffected = len(editor.published["walk.py"])
    editor.type("shop.py", "def pay(:")
    assert "shop.pay  (cost not counted)" in editor.marks("buyer.py", "proved")[0].message
    editor.close("shop.py")
    editor.until(lambda: "outside" not in str(editor.published["buyer.py"][-1]))
    editor.marks("buyer.py", "proved")
    (editor.folder / "shop.py").write_text(CALLEE.format(4))
    editor.marks("buyer.py", "refuted")
    assert len(editor.published["walk.py"]) == unaffected


def test_half_typed_code_has_one_mark_and_nothing_is_run(editor):
    code = f"open({str(editor.folder / 'ran')!r}, 'w')\n"
    (editor.folder / "helper.py").write_text(code)
    whole = f"import helper\n{code}{TRUE}"
    for end in range(len(whole) - 120, len(whole) - 12, 9):
        editor.type("typed.py", whole[:end])
    assert "syntax error" in editor.marks("typed.py", "error")[0].message
    editor.type("typed.py", whole.replace("n - x", "m - x"))
    assert editor.marks("typed.py", "error")[0].range.start.line == 6
    editor.type("typed.py", whole)
    editor.marks("typed.py", "proved")
    editor.close("typed.py")
    editor.until(lambda: not editor.published["typed.py"][-1].diagnostics)
    assert not (editor.folder / "ran").exists()


def test_a_slow_check_withdraws_the_old_mark_and_gives_way_to_a_newer_edit(editor):
    (editor.folder / "slow/slow_proofs").mkdir(parents=True)
    endless = "Lemma slow_proof : True. Proof. do 2000000000 idtac. Qed."
    (editor.folder / "slow/slow_proofs/slow_proof.v").write_text(endless)
    (editor.folder / "slow/pyproject.toml").write_text("[tool.tachis]\ntimeout = 5000")
    editor.type("slow/slow.py", TRUE)
    editor.marks("slow/slow.py", "proved")
    editor.type("slow/slow.py", TRUE.replace("walk", "slow"))
    editor.marks("slow/slow.py")
    editor.type("slow/slow.py", WALK)
    editor.marks("slow/slow.py", "refuted")
    assert [name for name, _ in editor.descendants().values() if name == "coqc"] == []


def test_an_open_claim_offers_a_skeleton(editor):
    (editor.folder / "hard").mkdir()
    (editor.folder / "hard/pyproject.toml").write_text("[tool.tachis]\neffort = 0.01")
    editor.type("hard/hard.py", COLLATZ)
    editor.save("hard/hard.py")
    editor.marks("hard/hard.py", "open")
    [action] = editor.actions("hard/hard.py", 3)
    editor.execute(action)
    proof = editor.folder / "hard/hard_proofs/collatz_proof.v"
    assert (editor.shown, "Lemma collatz_proof" in proof.read_text()) == ([proof.as_uri()], True)


def test_a_coq_that_dies_gives_one_message(editor):
    editor.type("die.py", TRUE.replace("2 * (n", "4 * (n"))
    editor.marks("die.py", "proved")
    [coq] = coq_of(editor)
    os.kill(coq, signal.SIGKILL)
    editor.type("die.py", TRUE.replace("2 * (n", "5 * (n"))
    editor.marks("die.py", "proved")
    assert editor.messages.pop() == "tachis: Coq died, and has been started again."


def test_bad_settings_give_one_message_until_they_are_mended(editor):
    (editor.folder / "set").mkdir()
    (settings := editor.folder / "set/pyproject.toml").write_text("[tool.tachis]\nmodel = 'x'")
    for _ in range(2):
        editor.type("set/walk.py", TRUE)
        editor.marks("set/walk.py")
    assert "'x' is not one of" in editor.messages.pop()
    settings.write_text("[tool.tachis]\nmodel = 'draws'")
    assert "(draws)" in editor.marks("set/walk.py", "proved")[0].message


def test_a_missing_coq_gives_one_message_and_a_plain_editor_gets_lenses(tachis):
    (programs := tachis.cache / "bin").mkdir()
    tachis.write({"select.py": "raise SystemExit('a file of the project was imported')"})
    environment = tachis.environment | {"PATH": str(programs)}
    editor = Editor(tachis.folder, environment, types.ClientCapabilities())
    for text, codes in ((TRUE, []), ("def (", ["error"]), (WALK, [])):
        editor.type("walk.py", text)
        editor.marks("walk.py", *codes)
    [message] = editor.messages
    assert message.startswith("tachis: Coq is not installed")
    for name in ("coqc", "coqidetop.opt", "coqidetop"):
        if program := shutil.which(name):
            (programs / name).symlink_to(program)
    editor.type("walk.py", BARE)
    params = types.CodeLensParams(editor.file("walk.py"))
    [lens] = editor.ask("text_document_code_lens", params)
    editor.execute(lens.command)
    editor.execute(lens.command)  # It is for a version that has gone.
    assert editor.texts["walk.py"] == TRUE
    editor.marks("walk.py", "proved")
    started = [Path(f"/proc/{pid}/cmdline") for pid in editor.descendants()]
    editor.process.kill()
    editor.run(editor.process.wait())
    assert editor.stop() == (-signal.SIGKILL, "")
    for _ in range(100):
        time.sleep(0.1 * any(map(is_running, started)))
    assert not any(map(is_running, started))


def is_running(command_line):
    try:
        return bool(command_line.read_bytes())
    except OSError:
        return False


def test_a_coq_that_is_due_to_be_replaced_goes_on_until_the_next_has_loaded(tachis):
    start = "from tachis_py import cli; from tachis_py.lsp import coq; coq.CHECKS_FOR_ONE_COQ = 1"
    command = [sys.executable, "-P", "-c", f"{start}; cli.main(['lsp'])"]
    editor, factors = Editor(tachis.folder, tachis.environment, command=command), count(3)

    def coqs_after_an_edit():
        editor.type("walk.py", TRUE.replace("2 * (n", f"{next(factors)} * (n"))
        editor.marks("walk.py", "proved")
        return set(coq_of(editor))

    seen = [coqs_after_an_edit()]
    first = min(seen[0])
    while first in seen[-1]:
        assert len(seen) < 200
        seen.append(coqs_after_an_edit())
    assert seen[-1] & seen[-2]
    assert editor.messages == []
    assert editor.stop() == (0, "")
