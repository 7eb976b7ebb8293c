"""Picks out the functions that draw random numbers, by their names alone.

This only chooses what to analyse, so it may err either way. It has to be much quicker than a
translation, since it is for repositories in which few functions draw.
"""

import ast
import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tachis_py.check.selection import MANY_FILES, loader_for, requests
from tachis_py.frontend import SourceError
from tachis_py.frontend.loading import OutOfTimeError
from tachis_py.frontend.source import FunctionNode, Source, opened
from tachis_py.options import Options

DRAWS = {*random.__all__, "randbelow", "randbits", "token_bytes", "token_hex", "token_urlsafe"}
DRAWS -= {"Random", "SystemRandom", "getstate", "seed", "setstate"}
# These are words for other things too, so they count only on what is named like a generator.
EVERYDAY = {"choice", "choices", "random", "sample", "shuffle", "triangular", "uniform"}
GENERATOR = re.compile(r"(?i)(rand(om)?(_?state)?|rnd|rng|secrets|\b_?r)_?(\(\))?$")
NOT_DRAWS = {"Random", "SystemRandom", "default_rng", "seed", "getstate", "setstate"}
MOST_MEANINGS = 20  # of a name, beyond which a use of it says nothing
BUILT_IN_METHODS = {name for kind in (dict, list, set, str, bytes) for name in dir(kind)}


@dataclass(eq=False)
class _Function:
    """`uses` has each name that it mentions, and whether that may be defined in another file."""

    file: Path
    name: str
    draws: bool = False
    uses: set[tuple[str, bool]] = field(default_factory=set)


def drawing(paths: Sequence[str], options: Options) -> list[str]:
    """Each such function as `FILE::FUNCTION`, and each file that cannot be read, to be reported."""
    wanted, functions, unreadable = requests(paths), list[_Function](), list[str]()
    files = [*wanted, *_imported(paths, options) - wanted.keys()]
    for done, file in enumerate(files):
        if len(files) > MANY_FILES:
            options.progress("Looking for draws", done, len(files))
        try:
            functions += _functions(opened(file))
        except SourceError:
            unreadable += [str(file)] * (file in wanted)
    _spread(functions)
    chosen = (f for f in functions if f.draws and wanted.get(f.file, set()) & {None, f.name})
    return [*dict.fromkeys(f"{each.file}::{each.name}" for each in chosen), *unreadable]


def _imported(paths: Sequence[str], options: Options) -> set[Path]:
    """What the files that are named singly load. A folder is taken to hold all its callees."""
    loader, found = loader_for(options), set[Path]()
    for file in requests([path for path in paths if not Path(path).is_dir()]):
        with suppress(SourceError, OutOfTimeError):  # The analysis reports what is wrong with it.
            found |= {source.file for source in loader.load(loader.shelf.main(file)).sources}
    return found


def _spread(functions: Sequence[_Function]) -> None:
    """A function draws if it mentions a name, and all the functions that this may mean do."""
    anywhere, nearby = defaultdict[str, list[_Function]](list), defaultdict(list)
    for function in functions:
        owner, _, name = function.name.rpartition(".")
        name = owner if name == "__init__" else name
        anywhere[name].append(function)
        nearby[function.file, name].append(function)
    users = defaultdict(list)
    for function in functions:
        for name, is_foreign in function.uses:
            meanings = nearby.get((function.file, name)) or (anywhere[name] if is_foreign else [])
            for meaning in meanings if len(meanings) <= MOST_MEANINGS else ():
                users[meaning].append((function, meanings))
    pending = [function for function in functions if function.draws]
    for callee in pending:
        for user, meanings in users[callee]:
            if not user.draws and all(meaning.draws for meaning in meanings):
                user.draws = True
                pending.append(user)


def _functions(source: Source) -> Iterator[_Function]:
    tree, imported = source.skim(), dict[str, str]()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {each.asname or each.name: module + each.name for each in node.names}
    for name, definition in _definitions(tree.body, ""):
        function = _Function(source.file, name)
        for part in _running(definition):
            if isinstance(part, ast.Name):
                origin, _, last = imported.get(part.id, imported.get("*", "")).rpartition(".")
                last = part.id if last in ("", "*") else last
                function.draws |= last in DRAWS and bool(origin) and _is_generator(origin)
                function.uses.add((last, bool(origin)))
            elif isinstance(part, ast.Attribute):
                function.draws |= _is_draw(part, imported)
                function.uses.add((part.attr, part.attr not in BUILT_IN_METHODS))
        yield function


def _definitions(body: Sequence[ast.stmt], prefix: str) -> Iterator[tuple[str, FunctionNode]]:
    for node in body:
        if isinstance(node, FunctionNode):
            yield prefix + node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from _definitions(node.body, f"{prefix}{node.name}.")


def _running(definition: ast.AST) -> list[ast.AST]:
    """Its parts, without annotations, and without a class of which it only takes a member."""
    parts = [definition]
    for node in parts:
        types = getattr(node, "annotation", None), getattr(node, "returns", None)
        if not (isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)):
            parts += (child for child in ast.iter_child_nodes(node) if child not in types)
    return parts


def _is_draw(node: ast.Attribute, imported: dict[str, str]) -> bool:
    if node.attr in DRAWS - EVERYDAY:
        return True
    owner = node.value.func if isinstance(node.value, ast.Call) else node.value
    name = getattr(owner, "attr", None) or getattr(owner, "id", "")
    is_module = imported.get(name, name).endswith("random") and node.attr not in NOT_DRAWS
    return is_module or (node.attr in DRAWS and _is_generator(imported.get(name, name)))


def _is_generator(name: str) -> bool:
    return bool(GENERATOR.search(name))
