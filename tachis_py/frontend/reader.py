"""Turns each function and method of a file into a `Function` or an `Unsupported`."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from tachis_py import Model
from tachis_py.frontend import limits, signatures, specs
from tachis_py.frontend.formula import names
from tachis_py.frontend.items import Function, Module, SourceError, Unsupported
from tachis_py.frontend.project import Class, Definition, External, Project
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import load
from tachis_py.frontend.translate import entry

# A term is as deep as its function is long, and every stage walks terms recursively.
_RECURSION_LIMIT = 100_000

_Node = ast.FunctionDef | ast.AsyncFunctionDef


def read(
    path: Path, *, model: Model | None = None, name: str | None = None, specs_only: bool = False
) -> Module:
    """Translates the functions of a file: all, those with a `@spec`, or the one called `name`.

    `model` is for those whose spec names none. Raises `SourceError` if the file is not Python.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    project = Project(load(path))
    model = model or ("tick" if _uses_tick(project) else "steps")
    items, errors, typing = [], [], signatures.Signatures(project)
    for parents, node in _definitions(project.main.tree, ()):
        scopes = [p.name for p in parents if isinstance(p, _Node | ast.ClassDef)]
        full_name = ".".join([*scopes, node.name])
        has_spec = bool(specs.decorators(project, project.main, node))
        is_listed = not specs_only and not any(isinstance(p, _Node) for p in parents)
        if name in (None, full_name) and (has_spec or is_listed):
            try:
                items.append(_item(typing, parents, node, full_name, has_spec, model))
            except SourceError as error:
                errors.append(error)
    return Module(path, tuple(items), project.paths, tuple(errors))


def _definitions(
    node: ast.AST, parents: tuple[ast.AST, ...]
) -> Iterator[tuple[tuple[ast.AST, ...], _Node]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, _Node):
            yield parents, child
        if not isinstance(child, ast.expr):
            yield from _definitions(child, (*parents, child))


def _uses_tick(project: Project) -> bool:
    callees = (node.func for node in project.main.nodes if isinstance(node, ast.Call))
    imported = (
        alias.name == "tick"
        for node in project.main.nodes
        if isinstance(node, ast.ImportFrom) and node.module == "tachis_py"
        for alias in node.names
    )
    tick = External("tachis_py.tick")
    return any(imported) or any(project.try_resolve(project.main, c) == tick for c in callees)


def _item(
    typing: signatures.Signatures,
    parents: tuple[ast.AST, ...],
    node: _Node,
    name: str,
    has_spec: bool,
    model: Model,
) -> Function | Unsupported:
    project = typing.project
    path = project.main.path
    try:
        with at(path, node.lineno):
            limits.check_size(node)
            definition = _definition(project, parents, node)
            try:
                spec = specs.spec_of(project, definition)
                model = spec.model or model
                return _function(typing, spec, has_spec, model)
            except RecursionError:
                raise Refusal("a chain of definitions this long", "shorten it") from None
    except Refusal as refusal:
        place = refusal.place or (path, node.lineno)
        return Unsupported(
            name, path, node.lineno, has_spec, model, refusal.construct, place, refusal.advice
        )


def _definition(project: Project, parents: tuple[ast.AST, ...], node: _Node) -> Definition:
    match parents, node:
        case _, ast.AsyncFunctionDef():
            raise Refusal("`async def`", "analyse a synchronous function")
        case (), ast.FunctionDef():
            return Definition(project.main, node)
        case (ast.ClassDef() as owner,), ast.FunctionDef():
            return Definition(project.main, node, Class(project.main, owner))
    raise Refusal("a definition that is not at the top level", "move it there")


def _function(
    typing: signatures.Signatures, spec: specs.Spec, has_spec: bool, model: Model
) -> Function:
    project, definition = spec.project, spec.definition
    arguments = typing.arguments(definition)
    parameters = tuple(signatures.inputs(arguments))
    limits.check_inputs(len(parameters))
    types = {parameter.name: parameter.type for parameter in parameters}
    result = typing.result(definition, spec.options.get("ensures"))
    claim = spec.claim(types, result)
    seen = result if "result" in names(claim.ensures) else None
    program = entry.program(project, model, definition, arguments, seen)
    return Function(
        definition.name,
        project.main.path,
        definition.node.lineno,
        has_spec,
        model,
        parameters,
        program,
        claim,
        specs.guards(project, definition, types),
        seen,
    )
