"""What the workers do. Each sends its answers to the server, on the connection that it is given."""

import ast
import os
import re
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import chain
from multiprocessing.connection import Connection
from pathlib import Path

from tachis_py import frontend
from tachis_py.check.generate import generate
from tachis_py.check.items import Attempt
from tachis_py.check.run import decided
from tachis_py.check.selection import Selection, loader_for, problem
from tachis_py.errors import InputError
from tachis_py.frontend import Function, Module, SourceError
from tachis_py.frontend.source import FunctionNode
from tachis_py.lsp import watching
from tachis_py.lsp.findings import Finding, Outline, Reading, Request
from tachis_py.lsp.fixes import fixes
from tachis_py.randml import runtime
from tachis_py.report import Item
from tachis_py.search.arithmetic.linear_program import load_solver
from tachis_py.store import tool_digest
from tachis_py.writing.text import Text, first_line

NICENESS = 5  # of inference, which nobody has asked for
_UNCHECKED = "Coq is not running"


def prepare() -> None:
    """Does once, before any worker is forked, what each would otherwise do for itself."""
    for module in ("check.background", "explain.listing", "lsp.coq"):
        import_module(f"tachis_py.{module}")
    load_solver()
    tool_digest()
    for name in runtime.definitions():
        runtime.constant(name)


def check_claims(channel: Connection, request: Request) -> None:
    """Sends a `Reading`, and then a `Finding` or a `Problem` for each claim."""
    path, unsaved = request.path, request.options.unsaved
    stamps = partial(watching.stamps, path, unsaved=unsaved, started=request.started)
    try:
        module = _read(request, specs_only=True)
    except SourceError as error:
        channel.send(Reading(frozenset([path]), stamps([path]), [problem(error)]))
        return
    text, sources = Text(unsaved[path]), frozenset(Path(os.path.abspath(s)) for s in module.sources)
    outlines = {line: _outline(text, node) for line, node in text.functions.items()}
    problems = [problem(error) for error in module.errors]
    has_unclaimed = len(outlines) > len(module.items)
    channel.send(Reading(sources, stamps(sources), problems, outlines, has_unclaimed))
    _decide(channel, request, module, text, infer=False)


def infer_bounds(channel: Connection, request: Request) -> None:
    """Sends a `Finding` for each function that has no claim."""
    os.nice(NICENESS)
    module = _read(request, vague=True)
    module = replace(module, items=tuple(each for each in module.items if not each.has_spec))
    _decide(channel, request, module, Text(request.options.unsaved[request.path]), infer=True)


def explain(channel: Connection, request: Request, finding: Finding) -> None:
    from tachis_py.explain.listing import listing

    text = Text(request.options.unsaved[request.path])
    for function in _read(request, name=finding.item.name, vague=not finding.is_claim).items:
        if function.line == finding.item.line:
            channel.send(listing(function, text, request.options, numbered=False))


def start_skeleton(channel: Connection, request: Request, finding: Finding) -> None:
    """Sends the path of the proof's file."""
    report = generate([f"{request.path}::{finding.item.name}"], request.options, request.model)
    if not report.items:
        raise InputError("\n".join(map(str, report.errors)))
    channel.send(Path(os.path.abspath(report.items[-1].proof or "")))


def _read(
    request: Request, *, name: str | None = None, specs_only: bool = False, vague: bool = False
) -> Module:
    return frontend.read(
        request.path,
        model=request.model,
        count=request.options.count,
        name=name,
        specs_only=specs_only,
        vague=vague,
        loader=loader_for(request.options),
    )


def _decide(channel: Connection, request: Request, module: Module, text: Text, infer: bool) -> None:
    """Each proof goes to the server, which answers with Coq's verdict, or None if it has no Coq."""

    def submit(attempt: Attempt) -> Future[Item]:
        channel.send(attempt)
        verdict = Future[Item]()
        verdict.set_result(
            channel.recv() or replace(attempt.item, status="failed", message=_UNCHECKED)
        )
        return verdict

    def distance(line: int) -> int:
        node = text.functions[line]
        return max(first_line(node) - request.focus, request.focus - (node.end_lineno or line), 0)

    if request.library is None:
        return
    functions = {each.line: each for each in module.items}
    chosen = [functions[line] for line in sorted(functions, key=distance)]
    claims = {request.path: [each for each in module.items if isinstance(each, Function)]}
    implied = request.model is None and request.options.count is None
    decide = partial(
        decided, library=request.library, options=request.options, infer=infer, submit=submit
    )
    # The nearest is searched before the cache is asked about the others, which also takes time.
    for found in chain(
        decide(Selection(chosen[:1], claims)), decide(Selection(chosen[1:], claims))
    ):
        if not isinstance(found, Item):
            channel.send(found)
        elif found.message != _UNCHECKED:
            offered = fixes(found, functions[found.line], text, implied=implied)
            channel.send(Finding(found, not infer, tuple(offered)))


def _outline(text: Text, node: FunctionNode) -> Outline:
    name = re.search(r"def\s+(\w+)|$", text.lines[node.lineno - 1])
    assert name is not None
    loops = (n.lineno for n in ast.walk(node) if isinstance(n, ast.For | ast.AsyncFor | ast.While))
    return Outline(
        node.lineno,
        name.span(name.lastindex or 0),
        range(first_line(node), (node.end_lineno or node.lineno) + 1),
        frozenset([*range(first_line(node), node.lineno + 1), *loops]),
    )
