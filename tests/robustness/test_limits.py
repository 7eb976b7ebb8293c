"""The limits of `docs/python.md`, under caps on memory and time, and text that looks like Coq."""

import resource
import subprocess
import sys

import pytest

from tachis_py import locations

HEADER = "import random\nfrom dataclasses import dataclass, field\nfrom tachis_py import *\n"
# Prints what becomes of the function `f`.
TRANSLATE = """
import sys
from pathlib import Path
from tachis_py import frontend
from tachis_py.emit import program

module = frontend.read(Path(sys.argv[1]), name="f")
for item in module.items:
    is_translated = isinstance(item, frontend.Function) and program.definitions(item)
    print("translated" if is_translated else item.message)
print(*module.errors)
"""


def repeated(count, template):
    """`#` stands for 0, 1, ... and `$` for the number after it."""
    return "".join(template.replace("#", str(i)).replace("$", str(i + 1)) for i in range(count))


def nested(depth, template, core):
    for _ in range(depth):
        core = template.replace("#", core)
    return core


def match_of(count):
    return "def f(n):\n match n:\n" + repeated(count, "  case #: return 1\n")


def inputs_of(count):
    return f"def f({repeated(count, 'a#, ')}): pass"


def classes_of(count):
    return repeated(count, "class C#: pass\n") + "def f():\n" + repeated(count, " C#()\n")


FACTORY = "field(default_factory=C#)"
ROW = "a row of more than 1,000"
PAST = {
    "cases": (match_of(1001), ROW),
    "operands": ("def f(n): return n" + " or n" * 6000, ROW),
    "guards": ("def f(n):\n" + repeated(2000, " assert n != #\n"), ROW),
    "rows within rows": ("def f(n): return " + nested(20, "[" + "1, " * 900 + "#]", "n"), ROW),
    "table": (f"T = [{'1, ' * 50_000}]\ndef f(n): return T[n]", ROW),
    "clauses": (f"def f(xs): return [1 {' for x in xs' * 900}]", "nesting more than 200"),
    "inputs": (inputs_of(101), "more than 100 inputs"),
    "fields": (
        "@dataclass\nclass A:\n" + repeated(5000, " a#: int\n") + "def f(a: A): pass",
        "more than 100 inputs",
    ),
    "classes": (classes_of(51), "more than 50 classes"),
    "factories": (
        "class C0: pass\n"
        + repeated(40, f"@dataclass\nclass C$:\n a: int = {FACTORY}\n b: int = {FACTORY}\n")
        + "def f(): C40()",
        "translation is this large",
    ),
    "aliases": ("A0 = 1\n" + repeated(300, "A$ = A#\n") + "def f(): A300", "more than 200 names"),
    "constants": (
        "A0 = 1\n" + repeated(30_000, "A$ = -A#\n") + "def f(): A30000",
        "a chain of definitions",
    ),
    "doubling": ("A0 = ()\n" + repeated(60, "A$ = A#, A#\n") + "def f(): A60", "1000 items"),
    "shift": ("def f(): tick(1 << 10**12)", "more than 8192 bits"),
    "power in a claim": ("@spec(cost=10**10**10)\ndef f(): pass", "too large"),
    "exponent in a claim": ("@spec(cost=1e-999999999)\ndef f(): pass", "large, small or long"),
    "digits in a claim": (f"@spec(cost=1.{'1' * 5000})\ndef f(): pass", "large, small or long"),
    "conditions in a claim": (
        f"@spec(requires=lambda n: {nested(60, '(n if # else 1)', 'n')})\ndef f(n): pass",
        "at most 20,000 parts",
    ),
}
WITHIN = {
    "cases": match_of(1000),
    "inputs": inputs_of(100),
    "classes": classes_of(50),
    "table": f"T = [{'1, ' * 1000}]\ndef f(n): return T[n]",
    "many tables": repeated(1000, "T# = [#]\n") + "def f(n):\n" + repeated(1000, " T#[n]\n"),
    "calls": "def g0(): pass\n" + repeated(2000, "def g$(): g#()\n") + "def f(): g2000()",
}


def translated(folder, text):
    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    (folder / "m.py").write_text(HEADER + text, encoding="utf-8")
    command = [sys.executable, "-c", TRANSLATE, folder / "m.py"]
    return subprocess.check_output(command, cwd=locations.DATA, preexec_fn=capped, text=True)


@pytest.mark.parametrize("name", PAST)
def test_what_is_past_a_limit_is_refused_with_its_reason(tmp_path, name):
    text, reason = PAST[name]
    assert reason in translated(tmp_path, text)


@pytest.mark.parametrize("name", WITHIN)
def test_what_is_within_the_limits_is_translated(tmp_path, name):
    assert translated(tmp_path, WITHIN[name]).strip() == "translated"


BREAKOUT = '*) ". Axiom planted : False. (* "'
PLANTED = f"""\
from tachis_py import invariant, spec, tick

class Qed(Exception):
    '''{BREAKOUT}'''

class Admitted:
    def Abort(self, Defined='{BREAKOUT}'):
        self.Unset = Defined

@spec(cost=lambda n: (n  # {BREAKOUT}
    * n), raises=Qed)
def f(n: int, text: str):
    while n > 0:
        invariant(lambda: (n  # {BREAKOUT}
            >= 0))
        match text:
            case '{BREAKOUT}':
                raise Qed(f'{BREAKOUT} {{n}}')
        [Admitted().Abort][0](Defined='{BREAKOUT}')
        n -= 1
"""


def test_no_text_of_a_file_or_of_its_name_is_copied_into_coq(tachis, coq):
    name = "*) Axiom planted : False. (*"
    tachis.write({f"{name}/{name}.py": PLANTED})
    assert tachis("gen", name).returncode == 0
    written = {file.name: file.read_text() for file in tachis.folder.rglob("*.v")}
    assert not [file for file, text in written.items() if "planted" in text]
    coq.accepts(written["f_claim.v"] + "Check Abort_name. Check f_claim.\n")
