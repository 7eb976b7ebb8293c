"""What the search makes of code that has no exact translation. Coq is not asked here."""

import textwrap
from argparse import Namespace

import pytest

from tachis_py import cost_of, frontend, search
from tachis_py.frontend.formula import show
from tachis_py.search.verdict import Certified, Open

HEADER = """
import functools, heapq, itertools, math, random, sys
import library
from tachis_py import cost_of, spec, tick
"""


@pytest.fixture
def decide(tmp_path):
    def verdict(text, infer=True, model=None):
        (path := tmp_path / "example.py").write_text(HEADER + textwrap.dedent(text))
        item = frontend.read(path, vague=infer, model=model).items[-1]
        return search.decide(item, infer=infer, seconds=300)

    return verdict


BOUNDS = {
    "a rounded float": ("def f(n):\n for _ in range(int(n / 2)): library.g()", {"n": 10}, 7),
    "a row that is chosen": (
        "def f(rows):\n for x in random.choice(rows): library.g(x)",
        {"rows": [[1], [1, 2, 3]]},
        4,
    ),
    "a field of an object": (
        "def f(config):\n for _ in range(config.rounds): library.g(0.5)",
        {"config": Namespace(rounds=7)},
        8,
    ),
    "a key of a dict": (
        "def f(config):\n for _ in range(config['rounds']): library.g(0.5)",
        {"config": {"rounds": 7}},
        8,
    ),
    "a global that changes": (
        "seen = []\ndef f(x):\n seen.append(x)\n for y in seen: library.g(y)",
        {"seen": [1, 2]},
        4,
    ),
    "an optional value": ("def f(n=None):\n for _ in range(n or 0): library.g()", {"n": 3}, 4),
    "a heap that is drained": (
        "def f(xs):\n h = list(xs)\n heapq.heapify(h)\n while h: library.g(heapq.heappop(h))",
        {"xs": [3, 1, 2]},
        4,
    ),
    "a stack that is drained": ("def f(xs):\n while xs: library.g(xs.pop())", {"xs": [3, 1]}, 3),
    "a grid that is made": (
        "def f(n):\n g = [[0.5] * n for _ in range(2)]\n for r in g:\n  for x in r: library.g(x)",
        {"n": 5},
        15,
    ),
    "the shape of an array": (
        "def f(a):\n h, w = a.shape[:2]\n for i in range(h): a[i] = 0.5\n for j in range(w): pass",
        {"a": Namespace(shape=(3, 4))},
        8,
    ),
    "a retry that gives up": (
        "def f():\n n = 0\n while True:\n  try: return library.g()\n"
        "  except OSError:\n   n += 1\n   if n >= 3: raise",
        {},
        4,
    ),
    "a step that is an input": (
        "def f(xs, k):\n for i in range(0, len(xs), k): library.g(xs[i])",
        {"xs": [1, 2, 3], "k": 1},
        4,
    ),
    "text that is padded": (
        "def f(s, n):\n while len(s) < n: s += random.choice('ab')\n return s.upper()",
        {"s": "a", "n": 4},
        4,
    ),
    "the least of two": (
        "def f(xs, k):\n for x in random.sample(xs, min(k, len(xs))): library.g(x)",
        {"xs": [1, 2, 3], "k": 2},
        3,
    ),
    "a key function": ("def f(xs):\n return sorted(xs, key=lambda x: x.a)", {"xs": [1, 2]}, 3),
    "a name for `range`": (
        "if sys.version_info >= (3, 0):\n xr = range\nelse:\n xr = xrange\n"
        "def f(n):\n for _ in xr(n): library.g()",
        {"n": 4},
        5,
    ),
    "`range` from `six`": (
        "from six.moves import range\ndef f(n):\n for _ in range(n): library.g()",
        {"n": 4},
        5,
    ),
    "three dicts, one within another": (
        "def f(a: dict, b: dict, c: dict):\n for _ in a:\n  for _ in b:\n   for _ in c: pass",
        {"a": {1: 1, 2: 2}, "b": {1: 1, 2: 2}, "c": {1: 1, 2: 2}},
        15,
    ),
    "data that is sent in slices": (
        "def f(data):\n while data:\n  library.g(data[:1]); data = data[1:]",
        {"data": [1, 2, 3]},
        4,
    ),
    "a closure with a variable like a later one": (
        "def f(xs):\n g = [lambda: [i for i in ()]]\n for i in range(len(xs)): xs[i] * 0.5",
        {"xs": [1, 2]},
        3,
    ),
    "a library base": (
        "class A(library.Base):\n def f(self):\n  for _ in self.items: self.log(1.5)",
        {"self": Namespace(items=[1, 2])},
        3,
    ),
    "a local class": ("def f(n):\n class A: pass\n for _ in range(n): A()", {"n": 2}, 3),
}


@pytest.mark.parametrize(("text", "inputs", "expected"), BOUNDS.values(), ids=BOUNDS)
def test_a_bound_is_inferred(decide, text, inputs, expected):
    verdict = decide(text, model="steps")
    assert isinstance(verdict, Certified), verdict
    assert eval(show(verdict.function.claim.cost), {"cost_of": cost_of, **inputs}) == expected


LIMITED = {
    "a field of an item": (
        "def f(ps):\n for p in ps:\n  for _ in range(p.size): library.g()",
        "most(p.size) * len(ps) + len(ps) + 1",
    ),
    "a field of a copy": (
        "import copy\ndef f(a):\n b = copy.deepcopy(a)\n n = b.n\n for _ in range(n): pass",
        "most(a.n) + 1",
    ),
    "a keyword": (
        "def f(**kw):\n for _ in range(kw.pop('n', 1)): pass",
        "most(kw.pop('n', 1)) + 1",
    ),
    "an array": (
        "import numpy as np\ndef f(n):\n for x in np.linspace(0, 1, n): pass",
        "most(n) + 1",
    ),
    "what outside code gives, in a loop": (
        "def f(db, n):\n for _ in range(n):\n  for row in db.query(): pass",
        "most(len(db.query())) * n + n + 1 if n > 0 else 1",
    ),
    "a list that is made of one": (
        "def f(db):\n rows = [r for r in db.query() if r]\n for row in rows: pass",
        "2 * most(len(db.query())) + 1",
    ),
    "a share of a count": (
        "def f(n, rate):\n for _ in range(int(n * rate)): library.g()",
        "most(int(n * rate)) + 1",
    ),
    "a count of retries": (
        "def f(conf):\n n = 0\n while n < conf.get('retries'): n += 1",
        "most(conf.get('retries')) + 1",
    ),
    "a countdown": (
        "def f():\n left = library.count()\n while left > 0: left -= 1",
        "most(library.count()) + 1",
    ),
    "a list that is emptied": (
        "def f(a):\n todo = list(a.all())\n while todo: todo.pop()",
        "most(len(a.all())) + 1",
    ),
    "a chain in a table": (
        "def f(t, k):\n link = t.slots[hash(k)]\n while link and link.k != k: link = link.rest",
        "most(depth(t.slots[hash(k)])) + 1",
    ),
    "a way down, for each item": (
        "def f(t, ks):\n for k in ks:\n  at = t.top\n  while True:\n"
        "   if at.k == k: break\n   at = at.low if k < at.k else at.kids[1]",
        "most(depth(t.top)) * len(ks) + len(ks) + 1",
    ),
    "what a model goes through": (
        "def f(ps):\n for p in ps: max(p.items, key=lambda x: x)",
        "most(len(p.items)) * len(ps) + len(ps) + 1",
    ),
}


@pytest.mark.parametrize(("text", "expected"), LIMITED.values(), ids=LIMITED)
def test_a_loop_over_an_unknown_gets_a_limit(decide, text, expected):
    function = decide(text, model="steps").function
    assert show(function.claim.cost) == expected
    [limit] = (each.name for each in function.parameters if each.is_limit)
    assert f"`{limit}` at line" in " ".join(function.provided)


@pytest.mark.parametrize(
    "loop",
    [
        "while library.busy(): pass",
        "while len(xs) < library.size(): xs = library.g()",
        "while xs: xs = xs.rest if library.busy() else library.g()",
        "while xs:\n   if random.random() < 0.5: xs = xs.rest",
        "for _ in itertools.cycle(xs): pass",
        "for _ in range(int(random.expovariate(1))): pass",
    ],
)
def test_no_limit_is_assumed_of_a_loop_that_may_have_none(decide, loop):
    assert isinstance(decide(f"def f(xs):\n for _ in xs:\n  {loop}", model="steps"), Open)


def test_a_limit_on_rounds_is_said_to_count_those_that_follow_no_link(decide):
    text = "def f(t):\n at = t.find()\n while True:\n  tick()\n  if at.last: break\n  at = at.rest"
    function = decide(text).function
    assert show(function.claim.cost) == "most(depth(t.find()))"
    assert any("a loop start more rounds than its limit" in each for each in function.provided)


ENDLESS = {
    "a loop": ("def g():\n while True: yield 0.5", "next(g())"),
    "a count": ("def g():\n for k in itertools.count(): yield k", "next(g())"),
    "a recursion": ("def g(n):\n yield n\n yield from g(n + 1)", "next(g(0))"),
    "an expression": ("", "for _ in (2 * k for k in itertools.count()): break"),
    "a coroutine": ("async def g():\n while True: await library.g()", "library.start(g())"),
}


@pytest.mark.parametrize(("lazy", "use"), ENDLESS.values(), ids=ENDLESS)
def test_a_generator_with_no_end_hides_no_later_cost(tmp_path, lazy, use):
    text = f"{HEADER}{lazy}\ndef f():\n {use}\n library.g(0.5)\n tick()"
    (path := tmp_path / "example.py").write_text(text)
    verdict = search.decide(frontend.read(path, vague=True).items[-1], infer=True, seconds=300)
    assert "it has no end" in verdict.message


@pytest.mark.parametrize(
    "lazy",
    [
        "def g(n):\n while n: yield 0.5\ndef f(n):\n next(g(n))",
        "def f(n):\n def g():\n  while n: yield 0.5\n next(g())",
        "def f(n):\n g = (0.5 for _ in range(n))",
    ],
)
def test_a_generator_that_is_run_early_is_said_to_have_an_end(decide, lazy):
    provided = decide(f"{lazy}\n library.g(0.5)\n tick()").function.provided
    assert any("would come to an end" in each for each in provided)


def test_a_claim_is_given_no_limit(decide):
    text = "@spec(model='steps')\ndef f(ps):\n for p in ps:\n  for _ in range(p.size): pass"
    assert isinstance(decide(text, infer=False), Open)


def test_a_long_constructor_is_bounded(decide):
    tests = "".join(f"  if options.a{i} is None: self.a{i} = options.b{i}\n" for i in range(30))
    text = (
        f"class A:\n def __init__(self, options, n):\n{tests}  for _ in range(n): self.x = 0.5 * n"
    )
    assert show(decide(text, model="steps").function.claim.cost) == "max(n, 0) + 1"


def test_inference_names_the_code_that_it_leaves_out(decide):
    text = "def wait():\n while library.busy(): pass\ndef f(n):\n for _ in range(n): wait()"
    assert decide(text, model="steps").function.program.unknowns.outside == ("wait",)


def test_inference_leaves_out_no_callee_that_may_hold_all_of_the_cost(decide):
    text = "def wait():\n while library.busy(): tick()\ndef f(n):\n for _ in range(n): wait()"
    assert isinstance(decide(text), Open)


def test_inference_leaves_out_no_method_that_ticks(decide):
    text = """
    class A:
        def show(self):
            tick()
    def f(n):
        for a in [library.g(A()) for _ in range(n)]:
            a.show()
            tick()
    """
    assert "`--count a.show`" in decide(text).message


def test_a_library_may_have_the_name_of_a_function_that_ticks(decide):
    text = "def g(): tick()\ndef f():\n library.g()\n tick()"
    assert isinstance(decide(text), Certified)


def test_a_claim_leaves_out_only_the_code_that_it_names(decide):
    text = "def wait():\n while library.busy(): tick()\n@spec(cost=1{})\ndef f():\n wait()\n tick()"
    assert isinstance(decide(text.format(""), infer=False), Open)
    assert isinstance(decide(text.format(", outside=['wait']"), infer=False), Certified)


def test_a_method_that_is_left_out_may_change_what_it_assigns(decide):
    text = """
    class A:
        def grow(self):
            while library.more():
                self.n += 1
        def f(self):
            self.grow()
            for _ in range(self.n):
                library.g()
    """
    assert show(decide(text, model="steps").function.claim.cost) == "most(self.n) + 1"
    harmless = decide(text.replace("self.n += 1", "self.m = 1"), model="steps")
    assert show(harmless.function.claim.cost) == "max(self.n, 0) + 1"


@pytest.mark.parametrize(
    ("text", "blamed"),
    [
        ("def f(db):\n rows = db.query()\n for row in rows: pass", "`db.query()` (line 6)"),
        ("def f(x):\n while math.sin(x) < 0.5: x += 1", "line 6"),
        ("def f(db):\n while True:\n  if db.ready(): break", "`db.ready()` (line 7)"),
    ],
)
def test_a_loop_that_only_an_unknown_ends_is_blamed_on_it(decide, text, blamed):
    verdict = decide(text, model="steps")
    assert isinstance(verdict, Open) and blamed in verdict.message and "unknown" in verdict.message
