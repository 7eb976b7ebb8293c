"""Files are read as Python reads them, and never run."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from tachis_py import frontend, locations
from tachis_py.emit import program, statement
from tachis_py.frontend.source import Source

CLEAN = """\
from tachis_py import spec, tick

@spec(cost=lambda é: 1.5 + é, requires=lambda é: é >= 0)
def f(é):
    if é:
        tick(len("à"))
"""


def coq_text(path, data):
    path.write_bytes(data)
    [function] = frontend.read(path).items
    return program.definitions(function) + statement.statement(function)


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("    ", "\t").encode(),
        CLEAN.replace("\n\n", "\n\f\n").encode(),
        CLEAN.rstrip().encode(),
        ("# coding: latin-1\n" + CLEAN.replace("\n\n", "\n")).encode("latin-1"),
    ],
)
def test_files_as_people_save_them(tmp_path, data):
    assert coq_text(tmp_path / "1 é-x.py", data) == coq_text(tmp_path / "a.py", CLEAN.encode())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"x = 1\ndef f(:\n", "bad.py:2: syntax error"),
        (b"def f():\n    break\n", "bad.py:2: syntax error"),
        (CLEAN.encode("utf-16"), "UTF-16"),
        (b"x = 1\ny = 2\nz = '\xe9'\n", "is not Python text"),
        (b"# coding: klingon\n", "unknown encoding"),
        (b"x = 1\0", "null bytes"),
        (b"x = " + b"1 + " * 200_000 + b"1", "nested too deeply"),
        (b"#" * 5_000_001, "larger than the limit"),
    ],
    ids=range(8),
)
def test_what_is_not_python_is_one_clear_error(tmp_path, data, message):
    (tmp_path / "bad.py").write_bytes(data)
    with pytest.raises(frontend.SourceError, match=message):
        frontend.read(tmp_path / "bad.py")


def test_the_package_loads_only_the_standard_library_and_does_nothing():
    script = """
import sys
before = set(sys.modules)
from tachis_py import *
loaded = {name.split(".")[0] for name in set(sys.modules) - before}
assert loaded - sys.stdlib_module_names == {"tachis_py"}, loaded
assert spec(cost=lambda: 1 / 0)(len) is len
assert tick(3) is None and invariant(lambda: 1 / 0, credits=lambda: 1 / 0) is None
assert harmonic(3) * 6 == 11 and log2(factorial(2)) == 1
"""
    subprocess.run([sys.executable, "-c", script], cwd=locations.DATA, check=True)


def test_a_private_method_is_found_by_the_name_that_is_written(tmp_path):
    (path := tmp_path / "m.py").write_text("class A:\n    def __f(self): pass\n")
    assert [item.line for item in frontend.read(path, name="A.__f").items] == [2]


@pytest.mark.parametrize(
    "data",
    [
        b"C.\\\n  size = 1",
        "C.\N{FULLWIDTH LATIN SMALL LETTER S}ize = 1".encode(),
        b"# coding: unicode_escape\nC.\\x73ize = 1",
        b"class C:\n    def f(self):\n        C.__size = 1",
    ],
)
def test_a_file_may_name_an_attribute_however_it_is_spelt(data):
    source = Source(Path("m.py"), data)
    [name] = (node.attr for node in source.nodes if isinstance(node, ast.Attribute))
    assert name in ("size", "_C__size")
    assert source.may_name(name)
    assert not Source(Path("m.py"), b"C.other = 1").may_name("size")
