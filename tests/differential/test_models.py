"""Each model of a library function, as it is translated, allows what the real function does."""

import ast
import copy
import importlib
import importlib.util
import io
import itertools
import logging
import random
import sys
import warnings
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path

import pytest
from differential.coarse_comparison import Program, compare
from differential.coarse_harness import ALLOWED

from tachis_py.frontend import models

MODULES = sorted(path.stem for path in Path(models.__file__).parent.glob("[a-z]*.py"))
SINCE = {"random.binomialvariate": (3, 12)}

# Calls to each model, written as F. The result of one in `list(...)` is gone through, and that of
# one in `int(...)` is counted up to. `f` and `odd` tick, and make `ys` longer.
CALLS = {
    "bisect": {
        "bisect bisect_left bisect_right": "int(F(xs, a)); int(F(xs, a, b)); F(rows, ys)",
        "insort insort_left insort_right": "F(xs, a); F(xs, a, lo=a); F(rows, ys)",
    },
    "builtins": {
        "abs bool int round": "int(F(a)); int(F(a < b)); int(F(p)); F(maybe)",
        "int": "int(F()); int(F('11', b)); F(word)",
        "round": "int(F(a, -1)); F(p, a)",
        "bool": "int(F(xs)); int(F())",
        "callable id type": "F(xs); F(f)",
        "divmod": "int(F(a, b)[0]); int(F(b, a)[1]); F(p, a)",
        "enumerate reversed sorted zip": "list(F(xs)); list(F(word)); list(F(rows))",
        "enumerate": "list(F(xs, a))",
        "filter": "list(F(odd, xs)); list(F(None, xs))",
        "map": "list(F(f, xs)); list(F(f, xs, word)); list(F(f, rows))",
        "max min": "int(F(a, b)); int(F(a, b, 1)); int(F(xs)); int(F(xs, default=a)); F(xs, key=f);"
        "F(a, b, key=f); list(F(rows)); F(xs, ys).append(1); F(rows, default=ys).append(1);"
        "F(rows, key=len).append(1); F(a, maybe)",
        "next": "int(F(iter(xs))); F(iter(rows), ys).append(1)",
        "sorted": "list(F(xs, key=f, reverse=a < b)); list(F([a, maybe]))",
        "sum": "int(F(xs)); int(F(xs, a)); F(rows, ys).append(1)",
        "zip": "list(F(xs, word)); list(F(xs, ys, strict=True))",
    },
    "copy": {
        "copy deepcopy": "list(F(xs)); list(F(x=word)); F(xs).append(1); F(rows)[0].append(1);"
        "list(F(table)); int(F(a))",
    },
    "functools": {
        "cmp_to_key": "F(max)",
        "partial": "int(F(noisy, a)()); int(F(noisy, a)(b)); int(F(noisy, extra=b)(a));"
        "int(F(noisy, a)(extra=b)); list(F(push, xs)(b))",
        "reduce": "int(F(f, xs)); int(F(f, xs, a)); F(f, (), xs).append(1)",
    },
    "heapq": {
        "heapify heappop": "F(xs); F(rows); F([a, maybe, b])",
        "heappush heappushpop heapreplace": "F(xs, a); F(rows, ys); F(xs, maybe)",
        "heappushpop": "F([], xs).append(1)",
        "nlargest nsmallest": "list(F(a, xs)); list(F(a, xs, key=f))",
    },
    "itertools": {
        "accumulate": "list(F(xs)); list(F(xs, f)); list(F(xs, f, initial=maybe))",
        "chain": "list(F()); list(F(xs, word)); list(F(xs, word, ys, rows, xs))",
        "combinations": "list(F(xs, 2)); list(F(xs, a))",
        "compress zip_longest": "list(F(xs, ys)); list(F(word, xs))",
        "dropwhile filterfalse takewhile": "list(F(odd, xs))",
        "filterfalse": "list(F(None, xs))",
        "groupby": "list(F(xs)); list(F(xs, odd))",
        "islice": "list(F(xs, a)); list(F(xs, maybe)); list(F(xs, a, b)); list(F(xs, 0, None, b))",
        "pairwise": "list(F(xs))",
        "product": "list(F(xs)); list(F(xs, word)); list(F(xs, repeat=b % 3));"
        "list(F(xs, 'ab', 'c', 'de'))",
        "repeat": "list(F(xs, a))",
        "starmap": "list(F(f, [(a, b), (b,)])); list(F(f, rows))",
    },
    "math": {
        "ceil floor trunc": "int(F(a)); int(F(a < b)); int(F(p))",
        "prod": "int(F(xs)); F((), start=xs).append(1)",
    },
    "operator": {
        "add sub mul floordiv truediv mod lt le gt ge eq ne": "int(F(a, b)); int(F(p, a))",
        "add": "list(F(xs, ys))",
        "mul": "list(F(xs, a))",
        "getitem": "int(F(xs, a)); F(rows, a).append(1)",
        "index neg not_": "int(F(a)); int(F(a < b)); F(p)",
    },
    "random": {
        "betavariate gammavariate gauss lognormvariate normalvariate triangular vonmisesvariate "
        "weibullvariate": "F(1 + b, 2)",
        "binomialvariate expovariate paretovariate": "F(1 + b)",
        "choices": "list(F(ys, k=a)); list(F(ys, [1, 2, 3], k=b)); F(rows or [ys])[0].append(1)",
        "randbytes": "list(F(a))",
        "sample": "list(F(xs, a)); list(F(range(30), b)); list(F(ys, b, counts=[1, 2, 3]))",
        "shuffle": "F(xs); F(rows)",
    },
    "secrets": {
        "token_bytes token_hex token_urlsafe": "list(F(a)); list(F(maybe)); list(F())",
    },
    "tqdm": {
        "tqdm": "list(F(xs, disable=True)); list(F(word, 'title', disable=True))",
        "trange": "list(F(a, disable=True)); list(F(a, b, disable=True))",
    },
}
PROGRAM = """\
import {module}
from kit import noisy, push
from tachis_py import spec, tick

@spec(model="{model}")
def main(a: int, b: int, p: float, maybe: int | None, word: str, xs: list[int],
         rows: list[list[int]], table: dict[int, list[int]]):
    ys = [4, 0, 5]
    def f(*given):
        tick(1)
        ys.append(0)
        return 1
    def odd(n):
        f()
        return n % 2
    try:
        {statement}
    except Exception:
        tick(3)
    for _ in xs:
        tick(4)
    for _ in ys:
        tick(5)
    for row in rows:
        tick(6)
        for _ in row:
            tick(7)
"""
# What a function that only reads its arguments is tried on.
ARGUMENTS = [
    (), (1,), (0.5,), (3, 2), (2.5, 1.5), ("a",), ("1",), ("a", "a"), (int, int), ([1, 2, 3],),
    ([1, 2], [3, 4]), ([1, 2], 1), ([[1], [2]],), ({"a": [1]},), ([1], "append"), (10, "%s", [1]),
    (random.getstate(),),
]  # fmt: skip


def is_installed(module):
    return module not in ("numpy", "tqdm") or importlib.util.find_spec(module) is not None


def modelled(module):
    """Whether each public name only reads its arguments."""
    found = {}
    for node in ast.parse((Path(models.__file__).parent / f"{module}.py").read_bytes()).body:
        if isinstance(node, ast.FunctionDef):
            found[node.name] = False
        elif isinstance(node, ast.Assign):
            found |= {target.id: ast.unparse(node.value) == "unknown" for target in node.targets}
    exists = (name for name in found if sys.version_info >= SINCE.get(f"{module}.{name}", (3,)))
    return {name: found[name] for name in exists if not name.startswith("_")}


def calls(module):
    for names, written in CALLS.get(module, {}).items():
        for name in filter(modelled(module).__contains__, names.split()):
            prefix = "" if module == "builtins" else f"{module}."
            yield from ((name, c.strip().replace("F", prefix + name)) for c in written.split(";"))


def statement(call):
    if call.startswith("list("):
        return f"for _ in {call}: tick(2)"
    return f"for _ in range({call} % 7): tick(2)" if call.startswith("int(") else call


@pytest.fixture(params=MODULES)
def module(request):
    if not is_installed(request.param):
        pytest.skip(f"{request.param} is not installed")
    return request.param


def test_each_name_is_real(module):
    real = importlib.import_module(module)
    assert modelled(module)
    assert [name for name in modelled(module) if not callable(getattr(real, name, None))] == []


@pytest.mark.parametrize("name", MODULES)
def test_each_model_has_calls_to_try(name):
    with_code = {each for each, only_reads in modelled(name).items() if not only_reads}
    assert with_code == {each for each, _ in calls(name)}


@pytest.mark.parametrize("module", CALLS, indirect=True)
def test_models_allow_the_real_runs(module, search, tmp_path):
    counted = ["tick", "draws"] if module in ("random", "secrets") else ["tick"]
    texts = [
        PROGRAM.format(module=module, model=model, statement=statement(call))
        for model in counted
        for _, call in calls(module)
    ]
    programs = [Program(f"call{n}", text, False, "thorough") for n, text in enumerate(texts)]
    failures = {
        program.name: description
        for program, verdict, description in compare(search, tmp_path, programs, runs=10)
        if verdict != ALLOWED
    }
    assert not failures, "\n\n".join(failures.values())


def holds(whole, part):
    inner = whole.values() if isinstance(whole, dict) else whole
    return whole is part or (
        isinstance(whole, list | tuple | dict) and any(holds(each, part) for each in inner)
    )


def test_what_only_reads_changes_nothing_and_gives_back_no_argument(module, monkeypatch):
    real, state = importlib.import_module(module), random.getstate()
    monkeypatch.setattr(logging.root, "handlers", [logging.NullHandler()])
    for name in (name for name, only_reads in modelled(module).items() if only_reads):
        accepted = 0
        for original in [(0,)] if name == "sleep" else ARGUMENTS:
            given = copy.deepcopy(original)
            try:
                with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
                    result = getattr(real, name)(*given)
                    if isinstance(result, Iterator):
                        result = list(itertools.islice(result, 9))
                accepted += 1
            except Exception:
                result = None
            assert given == original, name
            assert not any(holds(result, x) for x in given if isinstance(x, list | dict)), name
        assert accepted, name
    random.setstate(state)
