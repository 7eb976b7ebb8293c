"""Draws a sample of randomized functions from other people's code, and infers a bound for each.

python benchmarks/real_sample.py SEED REPORT.json REPOSITORY...

A function is in the population if it is outside tests, and it or a direct callee in its file draws
through `random` or `secrets`, and it or such a callee has a loop, a comprehension or recursion. The
sample is the first hundred after a shuffle, with at most twenty from one repository.
"""

import ast
import json
import random
import re
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from measure import floor, fresh_cache, tachis

SIZE = 100
TESTS = re.compile(r"(^|/)(tests?|testing|test_[^/]*|[^/]*_tests?\.py|conftest\.py|tests\.py)(/|$)")
DRAWS = {*random.__all__, "randbelow", "randbits", "token_bytes", "token_hex", "token_urlsafe"}
DRAWS -= {"Random", "SystemRandom", "getstate", "seed", "setstate"}
Function = ast.FunctionDef | ast.AsyncFunctionDef


def functions(tree: ast.Module) -> Iterator[tuple[str, Function]]:
    for node in tree.body:
        members = node.body if isinstance(node, ast.ClassDef) else [node]
        prefix = f"{node.name}." if isinstance(node, ast.ClassDef) else ""
        yield from ((prefix + each.name, each) for each in members if isinstance(each, Function))


def drawing_names(tree: ast.Module) -> set[str]:
    """How the file's imports let it write a draw."""
    found: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            modules = (a.asname or a.name for a in node.names if a.name in ("random", "secrets"))
            found |= {f"{module}.{name}" for module in modules for name in DRAWS}
        elif isinstance(node, ast.ImportFrom) and node.module in ("random", "secrets"):
            found |= {a.asname or a.name for a in node.names if a.name in DRAWS}
            found |= DRAWS if node.names[0].name == "*" else set()
    return found


def callees(name: str, function: Function) -> set[str]:
    written = {ast.unparse(node.func) for node in ast.walk(function) if isinstance(node, ast.Call)}
    return {re.sub(r"^(self|cls)(?=\.)", name.partition(".")[0], each) for each in written}


def population(file: Path) -> Iterator[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    if not (draws := drawing_names(tree)):
        return
    defined = dict(functions(tree))
    called = {name: callees(name, function) for name, function in defined.items()}
    loops = ast.For | ast.AsyncFor | ast.While | ast.comprehension
    looping = {
        name
        for name, function in defined.items()
        if name in called[name] or any(isinstance(node, loops) for node in ast.walk(function))
    }
    for name in defined:
        near = {name} | (called[name] & defined.keys())
        if near & looping and any(called[each] & draws for each in near):
            yield name


def sample(seed: int, repositories: list[Path]) -> list[str]:
    everyone = [
        (repository, f"{file}::{name}")
        for repository in sorted(repositories)
        for file in sorted(repository.rglob("*.py"))
        if not TESTS.search(file.relative_to(repository).as_posix())
        for name in population(file)
    ]
    random.Random(seed).shuffle(everyone)
    taken, chosen = Counter[Path](), []
    for repository, target in everyone:
        if len(chosen) < SIZE and taken[repository] < SIZE // 5:
            taken[repository] += 1
            chosen.append(target)
    print(f"{len(chosen)} of {len(everyone)}:", {path.name: n for path, n in taken.items()})
    return chosen


def main(seed: str, report: str, *repositories: str) -> None:
    targets = sample(int(seed), [Path(each).resolve() for each in repositories])
    with tempfile.TemporaryDirectory() as scratch:
        unit = floor()
        done = tachis("infer", *targets, "--format=json", cache=fresh_cache(Path(scratch)))
    Path(report).write_text(done.output)
    items = json.loads(done.output)["items"]
    print(dict(Counter(item["status"] for item in items)))
    wall, cpu = done.wall / unit.wall / len(items), done.cpu / unit.cpu / len(items)
    print(f"a function: {wall:.2f} floors wall, {cpu:.2f} CPU ({done})")


if __name__ == "__main__":
    main(*sys.argv[1:])
