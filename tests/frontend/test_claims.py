"""Specs, parameter types, guards and hints, as read from the source."""

import math
from fractions import Fraction

import pytest

from tachis_py import frontend
from tachis_py.emit import program
from tachis_py.frontend import boundary
from tachis_py.frontend.evaluate import UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.formula import definedness, show
from tachis_py.randml.build import integers
from tachis_py.randml.terms import DataV, LitV


@pytest.fixture
def cost(f):
    return lambda text: (
        (
            f(f"K = 1 - 0.1\n@spec(cost=lambda x, n, xs: {text})\ndef f(x, n, xs: list): pass")
        ).claim.cost
    )


@pytest.mark.parametrize(
    "text",
    [
        "2 * (n - x)",
        "n - (x - 1) * -3",
        "8 / 3",
        "1.99 * n",
        "(-x) ** 2 // (n % 3)",
        "max(n, 0) + min(abs(x), len(set(xs)))",
        "n * harmonic(n) + log2(factorial(n))",
        "1 if 0 <= x < n and x not in xs and (n > 2 or not (x > 0 and n > 0)) else n",
    ],
)
def test_a_formula_prints_as_it_was_written(cost, text):
    assert show(cost(text)) == text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1 + 0.2", Fraction(3, 10)),
        ("1.99999999999999999999", 2 - Fraction(1, 10**20)),
        ("K", Fraction(9, 10)),
        ("x // 2 + x % 3", -4 + 2),
        ("n * harmonic(n)", Fraction(25, 3)),
        ("log2(n) + (x < n) + max(1, 2, len(xs))", 6),
        ("0 if x < 0 else 1 / 0", 0),
        ("n in (3, 4) and sorted(xs) != xs", 1),
    ],
)
def test_a_formula_is_exact(cost, text, value):
    result = enclose(cost(text), {"x": -7, "n": 4, "xs": [2, 1, 2]})
    assert result.low == result.high == value


def test_an_irrational_value_is_enclosed(cost):
    result = enclose(cost("1 - 2 * log2(n)"), {"n": 3})
    assert result.low < 1 - 2 * math.log2(3) < result.high < result.low + 1e-10
    with pytest.raises(UndecidedError):
        enclose(cost("log2(n * n) <= 2 * log2(n)"), {"n": 3})


@pytest.mark.parametrize(
    "text",
    [
        "1 / n",
        "x // n",
        "log2(n)",
        "2 ** x",
        "factorial(x)",
        "n > 0 and x % n > 0",
        "1 / n if x else 0",
    ],
)
def test_definedness_says_exactly_where_there_is_a_value(cost, text):
    formula = cost(text)
    for inputs in ({"x": x, "n": n} for x in (-1, 0, 1) for n in (-1, 0, 1)):
        if holds(definedness(formula), inputs):
            enclose(formula, inputs)
        else:
            with pytest.raises(UndefinedError):
                enclose(formula, inputs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("cost=lambda m: m", "`m` is not a parameter"),
        ("cost=lambda: n", "add `n` to the parameters"),
        ("cost=n", "undefined name `n`"),
        ("cost=lambda result: result", "`result` is not a parameter"),
        ("cost=lambda xs: xs", "not a number"),
        ("cost=lambda n: n ** 0.5", "does not apply"),
        ("cost=lambda n: round(n)", "cannot be in a claim"),
        ("cost=lambda n: n or 1", "cannot be in a claim"),
        ("cost=10 ** 10 ** 10", "too large"),
        ("cost='n'", "cannot be in a claim"),
        ("requires=lambda xs, t: xs == t", "differ in type"),
        ("ensures=lambda result: result is None", "`is` cannot"),
        ("raises=len", "not a known exception class"),
        ("model='time'", "must be one of"),
        ("costs=1", "no option `costs`"),
        ("1", "keyword arguments only"),
    ],
)
def test_a_malformed_spec_is_an_error_with_its_place(read, options, message):
    module = read(f"@spec({options})\ndef f(n, xs: list, t: tuple): pass\ndef g(): pass")
    [error] = module.errors
    assert message in error.message and "main.py:2: " in str(error)
    assert [item.name for item in module.items] == ["g"]


def test_a_rebound_name_is_not_the_builtin_in_a_claim(read):
    [error] = read("def max(a, b): return 0\n@spec(cost=max(1, 2))\ndef f(): pass").errors
    assert "cannot be in a claim" in error.message


def test_raises_covers_subclasses(f):
    item = f("""
        class Mine(KeyError): pass
        @spec(raises=(LookupError, IOError))
        def f(n):
            assert n
            raise Mine() if n else TimeoutError()
    """)
    allowed = {raised.name for raised in item.allowed_exceptions}
    assert allowed == {"IndexError", "KeyError", "Mine", "TimeoutError"}


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("def f(a, b: bool, c: 'list[int]', d: str, e: float): pass", "int bool list str float"),
        ("def f(xs, ys, i): return len(xs) + ys[i]", "list list int"),
        ("def f(p, q, n): random.random() < p; 1 - q > random.random(); random.random() < 1 / n",
         "float float int"),
        ("def f(rng, r: random.Random, g=random): rng.randint(0, 1)", ""),
        ("def f(p=0.5, name='x', quiet=False): pass", "float str bool"),
        ("def g(a, b): random.shuffle(b); f(b, a)\ndef f(xs, n): g(n, b=xs)", "list int"),
        ("@spec(cost=lambda xs: len(xs))\ndef f(xs): pass", "list"),
        ("def f(s, n): return s == 'a' or n in (1, 2)", "str int"),
        ("def f(s, xs):\n match s:\n  case 'a': pass\n match xs:\n  case []: pass", "str list"),
        ("def f(p, ws): random.choices('ab', [p, 1 - p]); random.choices('ab', ws)", "float list"),
    ],
)  # fmt: skip
def test_parameter_types(f, text, types):
    assert [parameter.type for parameter in f(text).parameters] == types.split()


def test_an_object_gives_an_input_for_each_field(read):
    method = read("""
        class Urn:
            def __init__(self, balls, p: float):
                self.balls, self.p, self.rng, self.seen = balls, p, random.Random(), set()
                self.draws = 0
            @spec(cost=lambda self: len(self.balls) + self.draws)
            def draw(self, k: int): self.rng.choice(self.balls)
    """).items[1]
    assert method.name == "Urn.draw"
    assert [(p.name, p.type, p.guessed) for p in method.parameters] == [
        ("self.balls", "list", True),
        ("self.p", "float", True),
        ("self.draws", "int", True),
        ("k", "int", False),
    ]


def test_leading_guards(f):
    item = f('''
        def f(n, k, xs: list):
            """Guards come after a docstring."""
            assert isinstance(n, int) and n >= 1
            if k < 0 or k > n:
                raise ValueError
            elif not xs:
                raise IndexError
            n -= 5
            assert n > 0
    ''')
    assert show(item.guards) == "n >= 1 and 0 <= k <= n and len(xs) != 0"


def test_a_hint_is_read_and_leaves_the_program_as_it_was(f):
    text = "def f(n):\n    for i in range(n):\n        %s\n        tick(i)"
    hinted = f(text % "invariant(lambda: 0 <= i < n, credits=lambda: n * (n - i))")
    [hint] = hinted.program.hints
    assert (hint.line, show(hint.condition), show(hint.credits)) == (3, "0 <= i < n", "n * (n - i)")
    assert program.definitions(hinted) == program.definitions(f(text % "'nothing'"))


def test_the_model_is_the_specs_else_the_callers_else_the_files(read, tmp_path):
    text = "@spec(model='draws')\ndef f(): pass\ndef g(): pass"
    assert [item.model for item in read(text).items] == ["draws", "tick"]
    assert [item.model for item in read(text, model="all").items] == ["draws", "all"]
    assert [item.name for item in read(text, specs_only=True).items] == ["f"]
    (tmp_path / "plain.py").write_text("def tick(n): pass\ndef f(): tick(1)")
    assert frontend.read(tmp_path / "plain.py").items[1].model == "steps"


def test_outcomes_are_decoded(f):
    item = f("@spec(ensures=lambda result: len(result) > 0)\ndef f(): return [1]")
    assert boundary.outcome(item, DataV("InjLV", (integers([3, 4]),))).result == [3, 4]
    assert boundary.outcome(item, DataV("InjRV", (LitV(2),))).name == "IndexError"
