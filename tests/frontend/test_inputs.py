"""What a theorem assumes of its inputs, and claims as Python reads them."""

from types import SimpleNamespace

import pytest

from tachis_py import frontend, size
from tachis_py.frontend.evaluate import enclose, holds
from tachis_py.frontend.formula import definedness, show

DRAW = "random.random()"
FIELD = "class A:\n def __init__(self, x): self.x = x\n"


@pytest.mark.parametrize(
    "text",
    [
        f"def f(x):\n y = 1 - x\n return {DRAW} < y",
        f"def g(a, b): return {DRAW} < b\ndef f(x):\n y = x\n g(0, b=y)",
        f"def g(a): return a\ndef f(x): return {DRAW} < g(x)",
        f"def f(x): return (lambda p: {DRAW} < p)(x + 0)",
        f"def f(x):\n for p in x: {DRAW} < p",
        f"def f(x):\n a = []\n b = a\n b.append(x)\n return {DRAW} < a[0]",
        f"{FIELD}def f(x): return {DRAW} < A(x + 0).x",
        "def f(x):\n y = x\n random.choices('ab', [y, 1 - y])",
        "def f(x): return 0 < x < 1",
        "def f(x): return x <= 0 or x >= 1",
        "def f(x):\n assert x > -1\n return 1 if x >= 0 else 2",
        "def f(x, n: int):\n if n < x:\n  while x < n + 1: tick(1)",
        "def f(x): return x is None",
        "def f(x): return x is True",
        "def f(x):\n if x is None: tick(1)\n x = None",
        "def f(x): return x[0] == 'a'",
        "def f(x: list): return x[0] is None",
        "def f(x): return x == 'a' or x == 1",
        "def f(x=False): return x == 2",
        "def f(x): return isinstance(x, str)",
        "MODES = {'a': 1}\ndef f(x): return MODES.get(x, 0)",
        "MODES = {'a': 1}\ndef f(x): return MODES[x]",
        "def f(x): return ['a'].count(x)",
        "def f(x):\n y = x\n match y:\n  case 'a': tick(1)",
        "def f(x):\n match x:\n  case None: tick(1)",
    ],
)
def test_a_guess_that_would_hide_a_case_is_refused(f, text):
    assert f(text).construct.startswith("guessing the type of `x`")


@pytest.mark.parametrize(
    "text",
    [
        f"def f(x): return {DRAW} < 1 / x",
        f"def f(x): return {DRAW} < x or x == 0",
        "def f(x):\n best = None\n for y in x:\n  if best is None or y > best: best = y",
        "def f(x):\n seen = {}\n for y in x:\n  if seen.get(y) is None: seen[y] = 'a'",
        "def f(x): return x == [] or x[0] in (1, 2)",
        "def f(x):\n row = ['a'] * x\n return row[0] == 'a'",
        "def f(x):\n if x < 1: return\n while x > 0: x -= 1",
        "def f(x):\n while x > 0:\n  x -= 1\n  if x < 1: tick(1)",
        "def g(a=None): return a is None\ndef f(x): return g() and x > 0",
    ],
)
def test_a_guess_that_the_uses_bear_out_stands(f, text):
    assert [parameter.guessed for parameter in f(text).parameters] == [True]


@pytest.mark.parametrize(
    "parameter",
    [
        "x=None",
        "x: int = None",
        "x: int | None",
        "x=len",
        "x: Missing",
        "x: list[Row]",
        "x: np.int",
    ],
)
def test_a_type_that_leaves_something_out_is_no_int(f, parameter):
    item = f(f"import np\nRow = list[int]\ndef f({parameter}): pass")
    assert isinstance(item, frontend.Unsupported) and "parameter `x`" in item.construct


def test_no_type_is_guessed_for_a_field_that_is_never_read(read):
    module = read("""
        class A:
            def __init__(self, name, n, k): self.name, self.n, self.k = name, n, k
            def f(self): tick(self.n); self.k += 1; self.name = 0
    """)
    assert [parameter.name for parameter in module.items[-1].parameters] == ["self.n", "self.k"]


def test_an_alias_of_a_type_is_followed(f):
    assert f("Row = list[int]\ndef f(x: Row): pass").parameters[0].type == "list"


def test_the_sentences_say_what_the_types_do_not(f):
    item = f("""
        class A:
            N = 1
            def __init__(self): self.xs = []
        def f(a: A, b: A, ys: list[int], rng: random.Random): tick(a.N)
    """)
    assert item.provided == (
        "`a` is an instance of just `A`, with `xs` set",
        "`b` is an instance of just `A`, with `xs` set",
        "draws from `rng` are independent and uniform",
        "`a` and `b` are different objects",
        "`ys`, `a.xs` and `b.xs` are different objects",
        "no field of an input hides `A.N`",
    )


@pytest.mark.parametrize(
    "condition",
    [
        "2**n <= 1",
        "3 ** (n - m) > 1 / 10",
        "n < 0 or 2**n > 2",
        "m * 2**-2 < 2**-n",
        "not (2**n > 1 and n >= 0)",
        "n - n * m >= 0 and 2**n > 1",
    ],
)
def test_a_power_is_what_python_makes_it(f, condition):
    requires = f(f"@spec(requires=lambda n, m: {condition})\ndef f(n, m): pass").claim.requires
    for inputs in ({"n": n, "m": m} for n in range(-3, 4) for m in range(-3, 4)):
        is_met = holds(definedness(requires), inputs) and holds(requires, inputs)
        assert is_met == eval(condition, dict(inputs))


@pytest.mark.parametrize(
    ("requires", "cost"),
    [
        ("n >= 1", "2 ** (n - 1)"),
        ("0 <= m < n", "2 ** (n - m - 1) + 3 ** n"),
        ("2 ** n < 9 and n > -1", "2 ** (n // 2)"),
        ("True", "2 ** max(n, 0) + (2 ** m if m > 0 else 1)"),
    ],
)
def test_a_power_whose_exponent_is_not_negative_stays_as_written(f, requires, cost):
    spec = f"@spec(cost=lambda n, m: {cost}, requires=lambda n, m: {requires})"
    claim = f(f"{spec}\ndef f(n, m): pass").claim
    assert (show(claim.requires), show(claim.cost)) == (requires, cost)


def test_a_claim_sees_the_body_of_its_class_but_a_lambda_does_not(read):
    module = read("""
        N = 10
        class A:
            N = 1
            @spec(cost=2 * N)
            def f(self): pass
            @spec(cost=lambda: N)
            def g(self): pass
        N = 20
    """)
    assert [enclose(item.claim.cost, {}).low for item in module.items] == [2, 20]


NODE = """
from tachis_py import size
class Node:
    def __init__(self, key, next: "Node | None"): self.key, self.next = key, next
"""


@pytest.mark.parametrize(
    "test", ["x.key is None", "0 < x.key < 1", f"{DRAW} < x.key", "isinstance(x.next.key, str)"]
)
def test_a_guess_at_a_key_that_would_hide_a_case_is_refused(f, test):
    item = f(f"{NODE}@spec(cost=lambda x: size(x))\ndef f(x: Node): return {test}")
    assert item.construct.startswith("guessing the type of `x.key`")


def test_a_node_that_is_no_linked_input_is_said_to_be_in_none(f):
    queue = "class Queue:\n def __init__(self, n): self.head: Node | None = n; self.tail: Node = n"
    item = f(f"{NODE}{queue}\n@spec(cost=lambda q: size(q.head))\ndef f(q: Queue): pass")
    assert "no tree among the inputs has `q.tail` for a node" in item.provided
    assert item.provided[1].endswith("with integers for `key` and every field set")


def test_the_size_of_a_subtree_leaves_out_its_parent():
    top, inner = SimpleNamespace(parent=None), SimpleNamespace(left=None)
    top.left, inner.parent = inner, top
    assert (size(top), size(inner), size(None)) == (2, 1, 0)


@pytest.mark.parametrize("quantity", ["size(result)", "result.key"])
def test_the_result_hides_all_of_a_parameter_of_its_name(read, quantity):
    spec = f"@spec(cost=0, ensures=lambda result: {quantity} >= 1)"
    [error] = read(f"{NODE}{spec}\ndef f(result: Node): pass", name="f").errors
    assert f"`{quantity}`" in error.message


ROWS = f"""{NODE}
def walk():
    node = Node(0, None)
    while node: node = node.next
"""


@pytest.mark.parametrize(
    "rival",
    [
        "from math import prod as sum",
        "from itertools import filterfalse as map",
        "from builtins import bool as len",
        "def len(row): return 0",
    ],
)
def test_a_size_is_named_only_with_the_built_ins(read, rival):
    text = f"{ROWS}@spec(cost=lambda x: sum(map(len, x)))\ndef f(x: list[list[int]]): walk()"
    assert show(read(text, name="f").items[0].claim.cost) == "sum(map(len, x))"
    module = read(f"{rival}\n{text}", name="f")
    assert module.errors or isinstance(module.items[0], frontend.Unsupported)


@pytest.mark.parametrize("test", ["x in rows", "rows[0] == x", "rows.count(x)", "rows == x"])
def test_no_integer_is_guessed_for_what_is_compared_with_a_row(f, test):
    text = f"{ROWS}def f(rows: list[list[int]], x):\n walk()\n return "
    assert f(text + test).construct.startswith("guessing the type of `x`")
    assert f(text + "x in rows[0]").parameters[-1].guessed


@pytest.mark.parametrize(
    "first",
    [
        "if x is None: return tick(9)",
        "if not isinstance(x, Stack): return tick(9)",
        "if not x: return tick(9)",
        "if is_none(x): return tick(9)",
    ],
)
def test_no_class_is_guessed_for_what_may_be_tested(read, first):
    text = f"""{NODE}
def is_none(y): return y is None
class Stack:
    def __init__(self): self.top: Node | None = None
    def f(self, x):
        %s
        node = x.top
        while node: node = node.next
    """
    [plain], [tested] = (read(text % each, name="Stack.f").items for each in ("pass", first))
    assert "`x` is an instance of just `Stack`, with `top` set" in plain.provided
    assert tested.construct == "the type of the parameter `x`"


def test_the_widest_row_is_left_to_the_coarse_translation(f):
    claim = "@spec(cost=lambda x: max(map(len, x), default=0))"
    item = f(f"{ROWS}{claim}\ndef f(x: list[list[int]]): walk()")
    assert isinstance(item, frontend.Unsupported) and item.target


@pytest.mark.parametrize("test", ["isinstance(x, list)", "isinstance(x.next, int)", "x == 'end'"])
def test_no_tree_is_guessed_for_what_is_tested_for_another_type(f, test):
    text = """
class Node:
    def __init__(self): self.next = None
def f(x):
    while x:
        if %s: tick(1)
        x = x.next
    """
    assert f(text % test).construct.startswith("guessing the type of `x")
    for harmless in ("isinstance(x, Node)", "x.next is None", "x is Node()"):
        assert f(text % harmless).parameters[-1].nodes
