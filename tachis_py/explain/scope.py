"""Which of the user's functions a cut is in, and what the numbers there are called."""

import ast
from collections.abc import Iterator
from functools import cached_property

from tachis_py.explain.values import Numbers
from tachis_py.frontend.coarse.linker import GLOBALS
from tachis_py.frontend.formula import show
from tachis_py.frontend.source import FunctionNode, binders
from tachis_py.search.arithmetic.polynomial import Poly, symbol
from tachis_py.search.symbolic.claims import Goal
from tachis_py.search.symbolic.graph import Cut, Graph
from tachis_py.search.symbolic.machine import Place
from tachis_py.search.symbolic.tags import wrap, wrapper
from tachis_py.search.symbolic.values import Code, Value, within
from tachis_py.writing.text import Text

LOOP = "%loop"
READING_METHODS = {"copy", "get", "items", "keys", "values", *dir(str)}


class Scopes:
    def __init__(self, text: Text, goal: Goal, graph: Graph) -> None:
        self._text, self._goal, self._graph = text, goal, graph

    def function(self, cut: Cut) -> FunctionNode | None:
        """The one of this file that has this loop, or that is entered here.

        A cut has a line and no file, so its variables must be the function's too.
        """
        code, node = cut.pattern.roots[0], self._running(cut, cut.pattern.places[0])
        if node is None or not isinstance(code, Code):
            return None
        names = {getattr(n, "id", None) or getattr(n, "arg", None) for n in ast.walk(node)}
        names |= {"", *(name for statement in node.body for name, _ in binders(statement))}
        data = [variable for variable, value in code.env.items() if not isinstance(value, Code)]
        if self.is_apart(cut) and (cut.kind == "entry" or all("%" in each for each in data)):
            return None
        if any(variable.partition("%")[0] not in names for variable in data):
            return None
        return node if cut.kind == "entry" or self._loops(node, cut.line) else None

    def is_apart(self, cut: Cut) -> bool:
        """Whether it is in a loop that the search took by itself, as if that were a function."""
        entry = cut.procedure.nodes[0].pattern.roots[0]
        is_function = isinstance(entry, Code) and entry.syntax.cut == "function"
        return cut.procedure is not self._graph.procedures[0] and not is_function

    def numbers(self, cut: Cut) -> dict[str, Poly]:
        """The best names first: the function's own, then its callers', then those at entry."""
        found = dict(self._variables(cut))
        target = self._text.functions[self._goal.function.line]
        if cut.procedure is not self._graph.procedures[0]:
            for name, value in self._variables(cut.procedure.nodes[0]):
                if found.get(name) != value:
                    found[f"old({name})"] = value
            return found
        for number, meaning in enumerate(self._goal.meanings):
            if meaning is not None and found.get(name := show(meaning)) != symbol(number):
                is_same = self.function(cut) is target and not _may_change(target, name)
                found[name if is_same and name not in found else f"old({name})"] = symbol(number)
        return found

    def _variables(self, cut: Cut) -> Iterator[tuple[str, Poly]]:
        numbers, seen = Numbers(self._goal.function.program, cut.pattern), set[str]()
        # Twice, since a count is named after a limit that may be among the later variables.
        for name, value in [*self._values(cut)] * 2:
            for whole, number in numbers.of(name, value):
                field = whole.rpartition(".")[2]  # The translation has some fields of its own.
                if whole not in seen and (field[0] != "_" or field in self._words):
                    seen.add(whole)
                    yield whole, number

    def _values(self, cut: Cut) -> Iterator[tuple[str, Value]]:
        """The variables of each running function, and then those that only a closure still has."""
        pattern, closures = cut.pattern, list[tuple[str, Value]]()
        for code, place in zip(pattern.roots, pattern.places, strict=True):
            function = self._running(cut, place)
            if not isinstance(code, Code) or function is None:
                continue
            owner = "" if place.functions == pattern.places[0].functions else f"@{function.name}"
            given = [each.arg for each in ast.walk(function.args) if isinstance(each, ast.arg)]
            local = {*given, *(name for each in function.body for name, _ in binders(each))}
            env = {**getattr(code.env.get(LOOP), "env", {}), **code.env}
            for variable in sorted(env, key=lambda each: (each not in given, "%" in each)):
                name = self._counters.get((function.lineno, variable), variable.partition("%")[0])
                if name or variable == GLOBALS:
                    yield name and name + owner, env[variable]
                held = (v for v in within([env[variable]]) if name in local and isinstance(v, Code))
                for inner, value in next((each.env for each in held), {}).items():
                    is_ours = inner in local and name in self._defined(function)
                    if inner.isidentifier():
                        closures.append((inner + (owner if is_ours else f"@{name}"), value))
        yield from [*self._walked(cut), *closures]

    def _walked(self, cut: Cut) -> Iterator[tuple[str, Value]]:
        """The list that a `for` goes through, which by now only its cursor may hold."""
        code, function = cut.pattern.roots[0], self.function(cut)
        if cut.kind != "loop" or function is None or not isinstance(code, Code):
            return
        match self._loops(function, cut.line), code.syntax.operator:
            case [ast.For(_, ast.Name(name))], "Case":
                for cursor in (code.env[each] for each in code.syntax.children[0].free):
                    if isinstance(cursor, Code) and "cell" in cursor.env:
                        yield name, wrap(wrapper("PyList"), cursor.env["cell"])

    @staticmethod
    def _defined(function: FunctionNode) -> set[str]:
        return {node.name for node in ast.walk(function) if isinstance(node, FunctionNode)}

    @cached_property
    def _words(self) -> set[str]:
        parts = ast.walk(self._text.tree)
        return {getattr(part, "id", "") or getattr(part, "attr", "") for part in parts}

    @cached_property
    def _counters(self) -> dict[tuple[int, str], str]:
        """The name for the integer that each `for` runs on, by its function and its variable."""
        found: dict[tuple[int, str], tuple[str, int]] = {}
        for cut in self._graph.nodes:
            code = cut.pattern.roots[0]
            if cut.kind != "loop" or not isinstance(code, Code):
                continue
            loop, function = code.env.get(LOOP), self.function(cut)
            closure = loop.syntax.function if isinstance(loop, Code) else None
            if function and closure and closure.parameter:
                written = self._loops(function, cut.line)
                name = (
                    _counted(written[0], code.syntax.operator == "If") if not written[1:] else "_"
                )
                found.setdefault((function.lineno, closure.parameter), (name, cut.line))
        lines = [line for name, line in found.values() if name == "_"]
        is_plain = len(lines) == 1 and "index" not in self._words
        names: dict[tuple[int, str], str] = {}
        for key, (name, line) in found.items():
            unnamed = "index" if is_plain else f"index_{line}"
            while unnamed in names.values():
                unnamed += "_"
            names[key] = unnamed if name == "_" else name
        return names

    def _running(self, cut: Cut, place: Place) -> FunctionNode | None:
        """A function's code has the line of its `def`, or of one of its first statements."""
        entry = cut.procedure.nodes[0].pattern.roots[0]
        is_summarised = cut.procedure is not self._graph.procedures[0]
        outer = [entry.syntax] if is_summarised and isinstance(entry, Code) else []
        lines = [each.line or 0 for each in [*outer, *place.functions] if each.cut == "function"]
        around = [
            node
            for line in lines[-1:] or [cut.line] * self.is_apart(cut)
            for node in self._text.functions.values()
            if node.lineno <= line <= (node.end_lineno or 0)
        ]
        return max(around, key=lambda node: node.lineno, default=None)

    def _loops(self, function: FunctionNode, line: int) -> list[ast.AST]:
        """Those in the statements that start on a line, apart from their blocks."""
        found: list[ast.AST] = []
        for node in ast.walk(function):
            if isinstance(node, ast.stmt) and node.lineno == line:
                found += [node] * isinstance(node, ast.For | ast.AsyncFor | ast.While)
                heads = (c for c in ast.iter_child_nodes(node) if not isinstance(c, ast.stmt))
                found += (p for c in heads for p in ast.walk(c) if isinstance(p, ast.comprehension))
        return found


def _counted(loop: ast.AST, runs_on_item: bool) -> str:
    """The variable that has the integer on which a loop runs, or `_`. It is else the index."""
    match getattr(loop, "target", None), getattr(loop, "iter", None):
        case ast.Name(name), _ if runs_on_item:
            return name
        case (ast.Name(name), ast.Call(ast.Name("range"), [_])) | (
            ast.Tuple([ast.Name(name), _]),
            ast.Call(ast.Name("enumerate"), [_], []),
        ):
            return name
    return "_"


def _may_change(function: FunctionNode, quantity: str) -> bool:
    """Whether the function may assign what the quantity is about, or call a method of it."""
    parts = {ast.unparse(node) for node in ast.walk(ast.parse(quantity))}
    if any(name in parts for statement in function.body for name, _ in binders(statement)):
        return True
    for node in ast.walk(function):
        match node:
            case ast.Attribute(_, _, ast.Store()) if ast.unparse(node) in parts:
                return True
            case ast.Call(ast.Attribute(_, method)) if method in READING_METHODS:
                pass
            case ast.Call(ast.Attribute(owner)) | ast.Subscript(owner, _, ast.Del()):
                if f"len({ast.unparse(owner)})" in parts:
                    return True
    return False
