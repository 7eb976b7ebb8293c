"""Where a claim and its import go, in files of every shape. No Coq is needed."""

import os

import pytest

from tachis_py.writing import claims, files
from tachis_py.writing.text import Text

WALK = "def f(n):\n    return n\n"
CLAIM = {"cost": "lambda n: harmonic(n)"}
SPEC = "@spec(cost=lambda n: harmonic(n))\n"
IMPORT = "from tachis_py import harmonic, spec\n"


def claimed(source, claim=CLAIM):
    text = Text(source.encode())
    line = next(line for line, node in text.functions.items() if node.name == "f")
    return text.edited(claims.added(text, {line: claim})).decode()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", f"{IMPORT}\n\n"),
        ("# What f does.\n", f"{IMPORT}\n\n# What f does.\n"),
        ("#!/bin/python\n# coding: utf-8\n", f"#!/bin/python\n# coding: utf-8\n{IMPORT}\n\n"),
        ('"""Doc."""\n\n', f'"""Doc."""\n\n{IMPORT}\n'),
        (
            "from __future__ import annotations\nimport os  # why\n\nX = 1\nimport re\n",
            f"from __future__ import annotations\nimport os  # why\n\n{IMPORT}\nX = 1\nimport re\n",
        ),
        ("import os; X = (\n1)\n", f"{IMPORT}\n\nimport os; X = (\n1)\n"),
        ("from tachis_py import tick\n", "from tachis_py import harmonic, spec, tick\n"),
        ("from tachis_py import log2 # é\n", "from tachis_py import harmonic, log2, spec # é\n"),
        (
            "from tachis_py import (\n    log2,\n)\n",
            "from tachis_py import (\n    harmonic,\n    log2,\n    spec,\n)\n",
        ),
        (IMPORT, IMPORT),
    ],
)
def test_the_import_goes_where_a_person_would_put_it(before, after):
    assert claimed(before + WALK) == after + SPEC + WALK


@pytest.mark.parametrize(
    ("module", "decorator"),
    [
        ("spec = 3\n", "@tachis_py.spec(cost=lambda n: harmonic(n))"),
        ("from os import *\nharmonic\n", "@spec(cost=lambda n: tachis_py.harmonic(n))"),
        ("import tachis_py as t\n", "@t.spec(cost=lambda n: t.harmonic(n))"),
        ("from tachis_py import spec as claim\n", "@claim(cost=lambda n: harmonic(n))"),
    ],
)
def test_no_name_of_the_module_changes_its_meaning(module, decorator):
    assert f"{decorator}\n{WALK}" in claimed(module + WALK)
    exec(claimed(module.replace("\nharmonic", "") + WALK), scope := {})
    assert scope["f"](4) == 4


def test_a_long_claim_on_a_method_is_indented_as_its_body_is():
    source = "class C:\n\t@staticmethod\n\tdef f(n):\n\t\treturn n"
    new = claimed(source, {"cost": "1" + " + 1" * 20, "model": '"steps"'})
    assert f'\t@staticmethod\n\t@spec(\n\t\tcost=1{" + 1" * 20},\n\t\tmodel="steps",\n\t)\n' in new
    assert new.endswith("\tdef f(n):\n\t\treturn n")


def test_a_form_feed_and_a_line_separator_do_not_count_as_line_ends():
    start = f"{IMPORT}\f\nX = '\u2028'\r"
    assert claimed(start + WALK) == start + SPEC + WALK


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("@spec()", "@spec(requires=lambda é: log2(é))"),
        (
            "@spec(cost=lambda é: é)  # why",
            "@spec(cost=lambda é: é, requires=lambda é: log2(é))  # why",
        ),
        ("@spec(requires=(True), cost=1)", "@spec(requires=lambda é: log2(é), cost=1)"),
        ("@spec(\n  cost=1,\n)", "@spec(\n  cost=1,\n  requires=lambda é: log2(é),\n)"),
    ],
)
def test_one_argument_of_a_claim_is_changed(before, after):
    text = Text(f"from tachis_py import spec\n{before}\ndef f(é): pass".encode())
    edits = claims.changed(text, *text.functions, "requires", "lambda é: log2(é)")
    expected = f"from tachis_py import log2, spec\n{after}\ndef f(é): pass"
    assert text.edited(edits).decode() == expected


def test_a_write_keeps_the_mode_and_follows_a_link(tmp_path):
    (file := tmp_path / "a.py").write_bytes(b"old")
    file.chmod(0o750)
    (link := tmp_path / "b.py").symlink_to(file)
    files.replace_file(link, b"old", b"new")
    assert (link.is_symlink(), file.read_bytes(), file.stat().st_mode & 0o777) == (1, b"new", 0o750)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError])
def test_an_interrupted_write_loses_nothing(tmp_path, monkeypatch, step, fault):
    def fail(*_):
        raise fault

    (file := tmp_path / "a.py").write_bytes(b"old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(fault):
        files.replace_file(file, b"old", b"new")
    assert {each.name: each.read_bytes() for each in tmp_path.iterdir()} == {"a.py": b"old"}


def test_a_file_that_is_read_only_or_was_edited_meanwhile_is_left(tmp_path):
    (file := tmp_path / "a.py").write_bytes(b"edited")
    with pytest.raises(OSError, match="changed while"):
        files.replace_file(file, b"old", b"new")
    file.chmod(0o444)
    with pytest.raises(OSError, match="read-only"):
        files.replace_file(file, b"edited", b"new")
    assert file.read_bytes() == b"edited"
