"""A lower bound is shown with all that it rests on, and with no upper bound that is unproved."""

HEADER = "import heapq, math, random\nfrom tachis_py import spec, tick\n"
NO_UPPER_BOUND = """
def guarded(n: int, xs: list[int]):
    assert n >= 1
    tick(5)
    for x in xs:
        tick(x)

@spec(cost=5)
def claimed(xs: list[int]):
    tick(5)
    for x in xs:
        tick(x)
"""
UNKNOWNS = """
@spec(at_least=10)
def root(x: int):
    math.sqrt(x)
    tick(10)

@spec(at_least=3, model="draws")
def from_nothing():
    math.sqrt(2)
    try:
        random.choices([], k=3)
    except IndexError:
        pass

def weigh(x):
    tick(1)
    return {}

@spec(at_least=4)
def unordered():
    try:
        heapq.nsmallest(2, [1, 2, 3, 4], weigh)
    except TypeError:
        pass
"""


def test_a_lower_bound_with_no_upper_one_has_its_requires_and_is_not_exact(tachis):
    tachis.write({"m.py": HEADER + NO_UPPER_BOUND})
    item = tachis.report("infer", "--lower", "m.py")["guarded"]
    assert (item["status"], item["lower"], item["requires"]) == ("open", "5", "n >= 1")
    text = tachis("infer", "--lower", "m.py").stdout
    assert text.count("cost >=   5") == 2 and "cost ==" not in text
    assert "requires ` n >= 1 `" in tachis("infer", "--lower", "--format=markdown", "m.py").stdout


def test_no_lower_bound_overlooks_an_exception_from_what_is_unknown(tachis):
    tachis.write({"m.py": HEADER + UNKNOWNS})
    report = tachis.report("check", "m.py")
    assert report.statuses == dict.fromkeys(["root", "from_nothing", "unordered"], "open")
