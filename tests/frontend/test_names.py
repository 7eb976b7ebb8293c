"""A name is constant, or assumed so in a sentence, or changed."""

import ast
from textwrap import dedent

import pytest

from tachis_py import frontend
from tachis_py.emit import program
from tachis_py.frontend import classes, loading, shelf
from tachis_py.frontend.evaluated_annotations import check_annotations
from tachis_py.frontend.project import Assigned, Class, Definition, External, Project
from tachis_py.frontend.refusal import Changed, Fault, Refusal, Undefined
from tachis_py.frontend.source import opened


@pytest.fixture
def project(tmp_path):
    def project(text, siblings=None, main="main.py"):
        for name, each in {main: text, **(siblings or {})}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(dedent(each))
        return Project(opened(tmp_path / main))

    return project


def meaning(project, text):
    match project.resolve(project.main, ast.parse(text, mode="eval").body):
        case Assigned(_, _, value):
            return ast.unparse(value)
        case Definition(source, node) | Class(source, node):
            return f"{source.path.stem}:{node.lineno}"
        case External(name):
            return name


def level(project, ask):
    """`explicit` and `vague` are the two kinds of evidence for a change."""
    for vague in (False, True):
        try:
            with project.assuming(vague) as sentences:
                ask()
        except Changed:
            continue
        assert sentences or not vague
        return "vague" if vague else "assumed" if sentences else "constant"
    return "explicit"


STAR = "from a import *\n"
CYCLE = {"a.py": "N = 1\nimport b\nN = 2", "b.py": "from a import N"}


@pytest.mark.parametrize(
    ("text", "siblings", "expected"),
    [
        ("N = 1\nN = 2", {}, "2"),
        ("M = 1\nN = M\nM = 2", {}, "1"),
        ("N = 1\nM, N = N, 3", {}, "3"),
        ("if x: N = 1\nfor N in y: pass\nN = 3", {}, "3"),
        ("N: int\nN = 1\nN: int", {}, "1"),
        ("if x: from os import sep as N\nelse: from os import sep as N", {}, "os.sep"),
        ("try: import os as N\nexcept ImportError: raise SystemExit", {}, "os"),
        ("try:\n import os\n N = os.sep\nfinally: pass", {}, "os.sep"),
        ("if TYPE_CHECKING: N = 1\nelse: N = 2", {}, "2"),
        ("async def N(): pass", {}, "main:1"),
        ("@cache\ndef N(): pass", {}, "main:2"),
        ("from math import *\nN = pow", {}, "math.pow"),
        ("from os import *\nN = len", {}, "builtins.len"),
        ("from numpy import *\nN = 1", {}, "1"),
        ("N = 1\n" + STAR, {"a.py": "N = 2"}, "2"),
        ("N = 1\n" + STAR, {"a.py": "__all__ = ['M']\nM = N = 2"}, "1"),
        (STAR, {"a.py": "__all__ = ['M']\n__all__ += ['N']\nN = 2"}, "2"),
        (STAR, {"a.py": "__all__ = []\n__all__.append('N')\nN = 2"}, "2"),
        (
            STAR,
            {
                "a/__init__.py": "from . import b\nfrom .b import *\n__all__ = ['M'] + b.__all__",
                "a/b.py": "__all__ = ('N',)\nN = 2",
            },
            "2",
        ),
        ("from a import N", {"a/__init__.py": "from .N import N", "a/N.py": "def N(): 0"}, "N:1"),
        ("from a import N", {"pyproject.toml": "", "src/a/__init__.py": "N = 4"}, "4"),
        ("N = 1\ndef unused(k): globals()[k] = 2", {}, "1"),
        ("N = 1\ndef g(): exec('print(N)')\ng()", {}, "1"),
        ("N = 1\nif x: N = 2", {}, Changed),
        ("if x: N = 2", {}, Changed),
        ("N = 1\nN += 1", {}, Changed),
        ("N = 1\ndel N", {}, Changed),
        ("N = 1\nprint(N := 2)", {}, Changed),
        ("N = 1\n[N := k for k in x]", {}, Changed),
        ("N = 1\ntry: x\nexcept E as N: pass", {}, Changed),
        ("try: from os import sep as N\nexcept ImportError: N = None", {}, Changed),
        ("M = 1\nfor _ in x:\n N = M\n M = 2", {}, Changed),
        ("import a\nfrom b import N", CYCLE, Changed),
        ("import a.N\nfrom a import N", {"a/__init__.py": "N = 1", "a/N.py": ""}, Changed),
        ("", {}, Undefined),
        ("from numpy import *", {}, Undefined),
        (STAR, {"a.py": "__all__ = []\nN = 2"}, Undefined),
        ("if typing.TYPE_CHECKING: from a import N", {}, Fault),
        ("import a\nN = a.b", {"a/__init__.py": "", "a/b.py": ""}, Fault),
    ],
)
def test_what_a_global_means(project, text, siblings, expected):
    loaded = project(text, siblings)
    if isinstance(expected, str):
        with loaded.assuming(vague=False) as sentences:
            assert meaning(loaded, "N") == expected
        assert not sentences
    else:
        with pytest.raises(expected):
            meaning(loaded, "N")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("print(a.N, a.g(), a)\nx.N = 2", "constant"),
        ("b = a\nb.M = 2", "constant"),
        ("register(a)", "assumed"),
        ("getattr(a, k)", "assumed"),
        ("register(a)\nclass C:\n def g(self): self.N = 2", "assumed"),
        ("register(a)\ndef g(x, k): setattr(x, k, 2)", "assumed"),
        ("def g(x, k): setattr(x, k, 2)\ng(a, k)", "vague"),
        ("import sys\nsetattr(x, k, sys.modules[k])", "assumed"),
        ("vars(a).update(x)", "vague"),
        ("fill(a.__dict__)", "vague"),
        ("a.g.__globals__[k] = 2", "vague"),
        ("import sys\nsys.modules[k].N = 2", "vague"),
        ("a.N = 2", "explicit"),
        ("del a.N", "explicit"),
        ("b = a\nb.N += 2", "explicit"),
        ("def g():\n import a as b\n b.N = 2", "explicit"),
        ("for m in [a]: m.N = 2", "explicit"),
        ("a.__dict__['N'] = 2", "explicit"),
        ("import sys\nsys.modules['a'].N = 2", "explicit"),
        ("mock.patch.object(a, 'N', 2)", "explicit"),
        ("mock.patch('a.N', 2)", "explicit"),
    ],
)
def test_an_attribute_of_a_module(project, text, expected):
    loaded = project(f"import a\n{text}", {"a.py": "N = 1\ndef g(): pass"})
    assert level(loaded, lambda: meaning(loaded, "a.N")) == expected


def test_the_package_around_a_file_loads_with_it(project):
    loaded = project("N = 1", {"p/__init__.py": "from . import m\nm.N = 2"}, main="p/m.py")
    assert level(loaded, lambda: meaning(loaded, "N")) == "explicit"


@pytest.mark.parametrize(
    "text",
    [
        "N = 1\nfrom numpy import *",
        "N = 1\ng = globals",
        "N = 1\nexec(x)",
        "N = 1\nexec('(N := 2)')",
        STAR,
    ],
)
def test_vague_evidence_against_a_global(project, text):
    loaded = project(text, {"a.py": "N = 1\n__all__ = dir()"})
    for _ in range(2):  # The second answer comes from a cache.
        assert level(loaded, lambda: meaning(loaded, "N")) == "vague"


CLASSES = "class B:\n n = 1\nclass C(B, lib.Base):\n def g(self): pass\n"


@pytest.mark.parametrize(
    ("text", "name", "on_class", "on_input"),
    [
        ("isinstance(C(), (B, C))\ndef h(x: list[C]): raise C", "n", "constant", "assumed"),
        ("x.n = 2", "n", "constant", "explicit"),
        ("setattr(x, k, 2)", "n", "constant", "vague"),
        ("class D(C):\n def h(self): self.n = 2", "n", "constant", "assumed"),
        ("class D(C): pass\nD.n = 2", "n", "constant", "assumed"),
        ("register(B)", "n", "assumed", "assumed"),
        ("register(B)\nx.size = 2", "size", "assumed", "explicit"),
        ("register(type(x))", "n", "assumed", "assumed"),
        ("type(x).n = 2", "n", "vague", "vague"),
        ("setattr(B, k, 2)", "g", "vague", "vague"),
        ("C.__bases__ = x", "n", "vague", "vague"),
        ("B.n = 2", "n", "explicit", "explicit"),
        ("def h(x): x.n = 2\nh(B)", "n", "explicit", "explicit"),
        ("B.__bool__ = x", "__bool__", "explicit", "explicit"),
        ("C.g.__defaults__ = x", "g", "explicit", "explicit"),
        (" def h(self): self.g = 2", "g", "constant", "explicit"),
        (" def h(self): type(self).n = 2", "n", "explicit", "explicit"),
        (" @classmethod\n def h(k): k.n = 2", "n", "explicit", "explicit"),
        (" def __init__(self, **x): vars(self).update(x)", "n", "constant", "vague"),
        (" @property\n def p(self): pass\nx.p = 2", "p", "constant", "constant"),
    ],
)
def test_a_member_of_a_class(project, text, name, on_class, on_input):
    loaded = project(CLASSES + text)
    cls = loaded.lookup(loaded.main, "C")
    assert level(loaded, lambda: loaded.check_member(cls, name)) == on_class
    assert level(loaded, lambda: loaded.check_member(cls, name, on_input=True)) == on_input


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ("@dataclasses.dataclass(frozen=True)\nclass C:", "constant"),
        ("class C(metaclass=abc.ABCMeta):", "constant"),
        ("@register\nclass C:", "assumed"),
        ("class C(metaclass=lib.Meta):", "assumed"),
        ("def mark(k): k.n = 2\n@mark\nclass C:", "explicit"),
        ("class M(type):\n def __init__(k, *_): k.n = 2\nclass C(metaclass=M):", "explicit"),
        ("class B:\n def __init_subclass__(k): k.n = 2\nclass C(B):", "explicit"),
    ],
)
def test_what_is_handed_a_class_as_it_is_made(project, head, expected):
    loaded = project(f"import abc, dataclasses\n{head}\n n = 1")
    cls = loaded.lookup(loaded.main, "C")
    assert level(loaded, lambda: loaded.check_member(cls, "n")) == expected


@pytest.mark.parametrize(
    ("text", "is_only_read"),
    [
        ("len(XS), XS[0], XS[1:], 1 in XS, [*XS], XS + XS, XS.count(1), max(XS)", True),
        ("import random\nrng = random.Random()\nrng.choice(XS), random.choices(x, XS)", True),
        ("YS = XS\nfor x in YS: print(YS)", True),
        ("def g(XS): XS.append(1)", True),
        ("XS.append(1)", False),
        ("XS[0] = 1", False),
        ("del XS[0]", False),
        ("YS = XS\nYS.clear()", False),
        ("def g():\n ys = XS", False),
        ("def g(): return XS or []", False),
        ("max(XS, x).append(1)", False),
        ("zip([XS])", False),
        ("def len(x): x.clear()\nlen(XS)", False),
        ("import random\nrandom.choice = g\nrandom.choice(XS)", False),
        ("import other", False),
        ("globals()['XS'].clear()", False),
        ("getattr(XS, 'clear')()", False),
        ("g.__globals__['XS'].clear()", False),
    ],
)
def test_a_table_that_is_only_read(project, text, is_only_read):
    loaded = project(f"XS = [k for k in 'ab']\n{text}", {"other.py": "from main import *\nXS += 1"})
    assert loaded.is_only_read(loaded.lookup(loaded.main, "XS")) == is_only_read


def test_causes_of_one_kind_share_a_sentence(project):
    loaded = project("class A: n = 1\nclass B: n = 1\nregister(A, B)")
    with loaded.assuming(vague=False) as sentences:
        for name in "ABA":
            loaded.check_member(loaded.lookup(loaded.main, name), "n")
    assert sentences == ["what is passed on as a value is not changed: `A` and `B`"]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("def g(x: list[int], *y: 'Missing') -> int | None: pass", None),
        ("from __future__ import annotations\ndef g(x: Missing): pass", None),
        ("def g(*x: Missing): pass", Fault),
        ("if TYPE_CHECKING: import a\ndef g() -> list[a.B]: pass", Fault),
        ("def g(x: 'int' | None): pass", Fault),
        ("class A: pass\ndef g(x: A[int]): pass", Fault),
        ("def g(x: print(1)): pass", Refusal),
    ],
)
def test_annotations_are_evaluated(project, text, error):
    loaded, raised = project(text), None
    try:
        check_annotations(loaded, loaded.main, loaded.main.tree.body[-1], ())
    except Refusal as refusal:
        raised = type(refusal)
    assert raised is error


def test_super_fails_in_a_dataclass_with_slots(project):
    text = "from dataclasses import dataclass as d\n@d(slots=True)\nclass A: 0\n@d()\nclass B: 0"
    loaded = project(text)
    classes.check_super(loaded, loaded.lookup(loaded.main, "B"))
    with pytest.raises(Fault):
        classes.check_super(loaded, loaded.lookup(loaded.main, "A"))


def test_a_claim_is_about_what_its_name_means(read):
    module = read("""
        def f(): pass
        def f(): pass
        def g(k): globals()[k] = 1
        class A:
            def m(self): pass
            m = len
            def n(self): pass
            @property
            def p(self): pass
            @p.setter
            def p(self, x): pass
        A.n = len
    """)
    assert [i.line for i in module.items if isinstance(i, frontend.Function)] == [3, 10]


@pytest.mark.parametrize(
    "text",
    [
        "N = 1\nXS = [N]\nN = 2\ndef f(): tick(XS[0])",
        "from dataclasses import *\ndef g(): return 1\n"
        "@dataclass\nclass A:\n n: int = field(default_factory=g)\n"
        "def g(): return 2\ndef f(): tick(A().n)",
    ],
)
def test_what_was_evaluated_earlier_does_not_see_a_later_binding(f, text):
    assert "bound more than once" in f(text).message


@pytest.mark.parametrize(
    "text",
    [
        "random.Random.randint = max\nrng = random.Random()\ndef f(): rng.randint(0, 1)",
        "random.Random._randbelow = max\ndef f(): random.randint(0, 1)",
        "random.Random.randint = max\ndef f(rng): rng.randint(0, 1)",
        "__builtins__['len'] = abs\ndef f(): len([])",
    ],
)
def test_a_patch_beneath_a_library_function_counts(f, text):
    assert " in `main`" in f(text).construct


@pytest.mark.parametrize("patch", ["E.__bool__ = len", "E.A._value_ = 2"])
def test_an_enum_may_be_patched(f, patch):
    text = "import enum\nclass E(enum.Enum): A = 1\ndef f(): return E.A and E.A.value\n"
    assert isinstance(f(text), frontend.Function)
    assert isinstance(f(text + patch), frontend.Unsupported)


def test_an_async_function_is_not_run_by_calling_it(f):
    assert "`async def`" in f("async def g(): tick(1)\ndef f(): g()").message


def test_exceptions_of_one_name_are_told_apart(f):
    item = f("""
        class E(Exception): pass
        First = E
        class E(Exception): pass
        @spec(raises=First)
        def f(n: int): raise E() if n else First()
    """)
    assert len(item.allowed_exceptions) == 1 and len(item.program.exceptions) == 6


LONG = "N = 1\n" + "# padding\n" * 300


def test_a_module_is_summarised_once_and_parsed_only_if_it_is_used(read, tmp_path, monkeypatch):
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tmp_path / "cache"))
    text, siblings = "import a, b\ndef f(): tick(a.N)", {"a.py": LONG, "b.py": LONG + "M = 2"}
    first = program.definitions(read(text, siblings).items[0])
    summarised, summarise, loader = [], shelf.summarise, loading.Loader()
    monkeypatch.setattr(shelf, "summarise", lambda tree: summarised.append(tree) or summarise(tree))
    for _ in range(2):
        assert program.definitions(read(text, loader=loader).items[0]) == first
    assert len(summarised) == 1
    assert "tree" not in vars(loader.shelf.source(tmp_path / "b.py"))
    assert "a store in `b`" in read(text, {"b.py": LONG + "import a\na.N = 2"}).items[0].message


def test_reading_shows_progress_and_can_run_out_of_time(read, monkeypatch):
    monkeypatch.setattr(loading, "_QUIET_SECONDS", -1)
    steps = []
    loader = loading.Loader(lambda *step: steps.append(step), seconds=-1)
    text = "import a, b\n@spec(cost=1)\ndef f(): pass\ndef g(): pass"
    [item] = read(text, {"a.py": "", "b.py": ""}, specs_only=True, loader=loader).items
    assert item.is_timeout and "1 of at least 3 files" in item.message
    assert steps == [("Reading", 1, 3)]
