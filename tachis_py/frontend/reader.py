"""Turns each function and method of a file into a `Function` or an `Unsupported`."""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from tachis_py import Model
from tachis_py.frontend import guesses, limits, links, signatures, specs
from tachis_py.frontend.formula import Name, apply, conjunction, names, number
from tachis_py.frontend.items import Function, Module, SourceError, Unsupported
from tachis_py.frontend.loading import Loader, OutOfTimeError
from tachis_py.frontend.project import Class, Definition, External, Project
from tachis_py.frontend.refusal import Fault, Refusal, at
from tachis_py.frontend.source import Source
from tachis_py.frontend.summary import last_name
from tachis_py.frontend.translate import entry

# A term is as deep as its function is long, and every stage walks terms recursively.
_RECURSION_LIMIT = 100_000

_Node = ast.FunctionDef | ast.AsyncFunctionDef


def read(
    path: Path,
    *,
    model: Model | None = None,
    count: str | None = None,
    name: str | None = None,
    specs_only: bool = False,
    vague: bool = False,
    loader: Loader | None = None,
) -> Module:
    """Translates the functions of a file: all, those with a `@spec`, or the one called `name`.

    `model` and `count` are for those whose spec names neither. With `vague`, reflection is assumed
    to change nothing that a function uses. Raises `SourceError` if the file is not Python.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    loader = loader or Loader()
    main = loader.shelf.main(path)
    try:
        project = Project(main, loader)
    except OutOfTimeError as error:
        advice = "run it again, which goes on from there, or allow more time with --timeout"
        late = [
            Unsupported(
                full,
                path,
                node.lineno,
                has_spec,
                model or "steps",
                str(error),
                (path, 1),
                advice,
                True,
            )
            for _, node, full, has_spec in _wanted(main, name, specs_only, _seems_to_have_spec)
        ]
        return Module(path, tuple(late), (path,))
    with project.assuming(vague=True):
        model = model or ("tick" if _uses_tick(project) else "steps")
        wanted = list(_wanted(main, name, specs_only, partial(specs.decorators, project, main)))
    items, errors = [], []
    for parents, node, full_name, has_spec in wanted:
        try:
            with project.assuming(vague) as sentences:
                item = _item(project, parents, node, full_name, has_spec, model, count)
            if isinstance(item, Function):
                item = replace(item, provided=tuple(sentences))
            items.append(item)
        except SourceError as error:
            errors.append(error)
    return Module(path, tuple(items), project.paths, tuple(errors))


def _wanted(
    main: Source, name: str | None, specs_only: bool, specs_of: Callable[[_Node], object]
) -> Iterator[tuple[tuple[ast.AST, ...], _Node, str, bool]]:
    """Each function to read, with what is around it, its full name and whether it has a spec."""
    for parents, node in _definitions(main.tree, ()):
        scopes = [p.name for p in parents if isinstance(p, _Node | ast.ClassDef)]
        full_name = ".".join([*scopes, node.name])
        owner = f"._{scopes[-1].lstrip('_')}" if scopes else "."
        written = full_name.replace(f"{owner}__", ".__")  # as it was before Python mangled it
        if name in (None, full_name, written):
            has_spec = bool(specs_of(node))
            if has_spec or not (specs_only or any(isinstance(p, _Node) for p in parents)):
                yield parents, node, full_name, has_spec


def _definitions(
    node: ast.AST, parents: tuple[ast.AST, ...]
) -> Iterator[tuple[tuple[ast.AST, ...], _Node]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, _Node):
            yield parents, child
        if not isinstance(child, ast.expr):
            yield from _definitions(child, (*parents, child))


def _seems_to_have_spec(node: _Node) -> bool:
    return any(last_name(getattr(each, "func", each)) == "spec" for each in node.decorator_list)


def _uses_tick(project: Project) -> bool:
    callees = (node.func for node in project.main.nodes if isinstance(node, ast.Call))
    imported = (
        alias.name == "tick"
        for node in project.main.nodes
        if isinstance(node, ast.ImportFrom) and node.module == "tachis_py"
        for alias in node.names
    )
    tick = External("tachis_py.tick")
    if "tick" not in project.mentions:
        return any(imported)
    return any(imported) or any(project.try_resolve(project.main, c) == tick for c in callees)


def _item(
    project: Project,
    parents: tuple[ast.AST, ...],
    node: _Node,
    name: str,
    has_spec: bool,
    model: Model,
    count: str | None,
) -> Function | Unsupported:
    path, target = project.main.path, None
    try:
        with at(path, node.lineno):
            limits.check_size(node)
            definition = _definition(project, parents, node)
            try:
                project.check_target(definition)
                spec = specs.spec_of(project, definition)
                model = spec.model or model
                count = next(iter(spec.texts("count")), None if spec.model else count)
                target = specs.Target(spec, has_spec, model, count, spec.texts("outside"))
                if (
                    count
                    or spec.needs_unknowns
                    or (spec.has_rows and not _follows_links(spec, model))
                ):
                    raise Refusal("this claim, with no unknown values,", "check it by itself")
                return replace(_function(spec, has_spec, model), target=target)
            except RecursionError:
                raise Refusal("a chain of definitions this long", "shorten it") from None
    except Refusal as refusal:
        place = refusal.place or (path, node.lineno)
        refused = Unsupported(
            name, path, node.lineno, has_spec, model, refusal.construct, place, refusal.advice
        )
        return refused if isinstance(refusal, Fault) else replace(refused, target=target)


def _definition(project: Project, parents: tuple[ast.AST, ...], node: _Node) -> Definition:
    match parents:
        case ():
            return Definition(project.main, node)
        case (ast.ClassDef() as owner,):
            return Definition(project.main, node, Class(project.main, owner))
    raise Refusal("a definition that is not at the top level", "move it there")


def _fields_read(definitions: list[Definition]) -> set[str]:
    nodes = [node for definition in definitions for node in ast.walk(definition.node)]
    updated = {node.target for node in nodes if isinstance(node, ast.AugAssign)}
    fields = (node for node in nodes if isinstance(node, ast.Attribute))
    return {node.attr for node in fields if isinstance(node.ctx, ast.Load) or node in updated}


def _follows_links(spec: specs.Spec, model: Model) -> bool:
    """Whether linked inputs are taken whole: if the claim has their size, or the code walks them.

    So are lists of rows, by code that walks nodes or picks a row at random. No coarse translation
    follows that.
    Building them takes steps, so that cannot be where every step of RandML counts.
    """
    project, definition = spec.project, spec.definition
    if model in ("all", "app"):
        return False
    with project.assuming(vague=True), suppress(Refusal):
        typing = signatures.Signatures(project, with_links=True)
        arguments = typing.arguments(definition)
        built = [each for each in signatures.inputs(arguments) if each.is_recipe]
        names = {name for each in built if each.nodes for name in each.nodes.links}
        parts = (node for option in spec.options.values() for node in ast.walk(option))
        if names and any(isinstance(n, ast.Call) and last_name(n.func) == "size" for n in parts):
            return True
        if rows := [each.name for each in built if each.has_rows]:
            if any(_picks_from(definition, name) for name in rows):
                return True
            names |= typing.links_of(definition.source)
        if names:
            reached = entry.program(project, model, definition, arguments, None)[1]
            return links.is_walked([each.node for each in reached], names)
    return False


def _picks_from(definition: Definition, name: str) -> bool:
    picks = (f"choice({name})", f"randrange(len({name}))", f"randint(0, len({name}) - 1)")
    calls = (node for node in ast.walk(definition.node) if isinstance(node, ast.Call))
    return any(ast.unparse(call).endswith(picks) for call in calls)


def _function(spec: specs.Spec, has_spec: bool, model: Model) -> Function:
    project, definition = spec.project, spec.definition
    if isinstance(definition.node, ast.AsyncFunctionDef):
        raise Refusal("`async def`", "analyse a synchronous function")
    typing = signatures.Signatures(project, with_links=_follows_links(spec, model))
    arguments = typing.arguments(definition)
    if not has_spec and any("." in p.name and p.guessed for p in signatures.inputs(arguments)):
        reached = entry.program(project, model, definition, arguments, None)[1]
        arguments = [signatures.only_fields(each, _fields_read(reached)) for each in arguments]
    parameters = tuple(signatures.inputs(arguments))
    limits.check_inputs(len(parameters))
    types = {parameter.name: parameter.type for parameter in parameters if not parameter.is_recipe}
    result = typing.result(definition, spec.options.get("ensures"))
    try:
        claim = spec.claim(types, result)
    except SourceError:
        # If this is refused, the claim is left to the coarse translation, which knows more sizes.
        entry.program(project, model, definition, arguments, None)
        if any(parameter.has_rows for parameter in parameters):
            raise Refusal("this claim, with no unknown values,", "check it by itself") from None
        raise
    rooted = (p.name for p in parameters if p.nodes and not p.nodes.may_be_none)
    sizes = (apply(">=", Name(f"size({name})"), number(1)) for name in rooted)
    claim = replace(claim, requires=conjunction(*sizes, claim.requires))
    seen = result if "result" in names(claim.ensures) else None
    program, reached = entry.program(project, model, definition, arguments, seen)
    guesses.check(project, list(signatures.values(arguments)), reached)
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
