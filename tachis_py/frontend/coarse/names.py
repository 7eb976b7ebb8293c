"""What global names mean to the coarse translation, and where the models of libraries are."""

from __future__ import annotations

import ast
from collections import defaultdict
from functools import cache, cached_property, lru_cache
from pathlib import Path

from tachis_py.frontend import models
from tachis_py.frontend.coarse import lowering
from tachis_py.frontend.project import Assigned, Class, Definition, Entity, External, Project
from tachis_py.frontend.refusal import Fault, Refusal, Undefined
from tachis_py.frontend.source import FunctionNode, Source, binders, bound_name, opened

UNKNOWN, ESCAPE = External("tachis_py.unknown"), External(lowering.ESCAPE)
CHANGING = ast.Starred(ast.Constant(None), ast.Load())  # stands for the value of a mutable global

_SHIPPED = Path(models.__file__).parent
_PRIMITIVES = {
    lowering.UNKNOWN: UNKNOWN, lowering.ESCAPE: ESCAPE, lowering.ITER: External("builtins.iter"),
    lowering.IS_INSTANCE: External("builtins.isinstance"),
}  # fmt: skip
_PORTABLE: dict[Entity, Entity] = {
    **{
        External(f"six.moves.{n}"): External(f"builtins.{n}")
        for n in ("filter", "map", "range", "zip")
    },
    External("six.moves.xrange"): External("builtins.range"),
    External("past.builtins.xrange"): External("builtins.range"),
}


class Names:
    """When it `infers`, a name with no sure meaning is outside code. A claim refuses one."""

    def __init__(self, project: Project, infers: bool) -> None:
        self.project, self.infers = project, infers
        self._models: dict[Source, dict[str, Entity]] = {}
        self.body = cache(self._body)
        self.is_own_attribute = cache(self._is_own_attribute)
        self._module = cache(self._find_module)

    def _body(self, definition: Definition) -> ast.FunctionDef:
        """Its lowered syntax, which is the same object each time, for a plan to refer to."""
        nodes = list(ast.walk(definition.node))
        local = {node.arg for node in nodes if isinstance(node, ast.arg)}
        local |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}

        def is_named(node: ast.expr, name: str) -> bool:
            is_global = local.isdisjoint(getattr(part, "id", None) for part in ast.walk(node))
            return is_global and self.project.try_resolve(definition.source, node) == External(name)

        return lowering.lowered(definition.node, is_named)

    def lookup(self, source: Source, name: str) -> Entity:
        if name in _PRIMITIVES:
            return _PRIMITIVES[name]
        if source in self._models:
            return self._models[source].get(name) or External(f"builtins.{name}")
        try:
            return _plainly(self.project.lookup(source, name))
        except Refusal as refusal:
            return self._unsure(refusal, source, name)

    def attribute(self, entity: Entity, name: str) -> Entity | None:
        try:
            found = self.project.attribute(entity, name)
            return found and _plainly(found)
        except Refusal as refusal:
            if isinstance(entity, Source):
                return self._unsure(refusal, entity, name)
            if not self.infers or not isinstance(entity, External):
                raise
            return External(f"patched {entity.name}.{name}")

    def resolve(self, source: Source, node: ast.expr) -> Entity | None:
        """A dotted name of the top level."""
        match node:
            case ast.Name(name):
                return self.lookup(source, name)
            case ast.Attribute(base, name) if entity := self.resolve(source, base):
                return self.attribute(entity, name)
        return None

    def _unsure(self, refusal: Refusal, source: Source, name: str) -> Entity:
        if isinstance(refusal, Fault) or (isinstance(refusal, Undefined) and not self.infers):
            raise refusal
        if isinstance(refusal, Undefined):
            return External(f"undefined {name}")
        return Assigned(source, name, CHANGING)

    def key(self, variable: Assigned) -> str:
        """How a report names a global."""
        if variable.source is self.project.main:
            return variable.name
        return f"{self.project.modules.name(variable.source)}.{variable.name}"

    def is_model(self, source: Source) -> bool:
        return source in self._models

    def is_shipped(self, source: Source) -> bool:
        return source.path.parent == _SHIPPED

    def model(self, name: str) -> Entity | None:
        """That of a library function: a `Definition`, or another library function."""
        module, _, function = name.rpartition(".")
        for source in self._module(module):
            if function in self._models[source]:
                if not self.is_shipped(source):
                    self.project.assume(
                        f"{{}} behave as in `{models.USER_MODELS}`", f"calls of `{name}`"
                    )
                return self._models[source][function]
        return None

    def _find_module(self, module: str) -> list[Source]:
        files = [
            folder / f"{module}.py" for folder in (*models.model_folders(self.project), _SHIPPED)
        ]
        found = [opened(file) for file in files if module and file.is_file()]
        self._models |= {source: _model_names(source) for source in found}
        return found

    def _is_own_attribute(self, name: str) -> bool:
        """Whether it may be code of the user's: a method, or what is assigned code."""
        summary = self.project.modules.summary
        holders = (source for source in self.project.sources if name in summary(source).members)
        return any(
            value is None or _mentions(value, self._defined)
            for source in holders
            for value in _attributes(source).get(name, [])
        )

    def may_hold_own_code(self, variable: Assigned) -> bool:
        """By any of the values that its module gives it."""
        if variable.value is not CHANGING:
            return self.holds_own_code(variable.source, variable.value)
        return self.may_be_own_code(variable) or any(
            self.holds_own_code(variable.source, node.value)
            for node in variable.source.nodes
            if isinstance(node, ast.Assign) and variable.name in map(ast.unparse, node.targets)
        )

    def may_be_own_code(self, variable: Assigned) -> bool:
        """Whether any module defines a function or a class of its name, or assigns it one."""
        aliases = _aliases(variable.source)
        names = {variable.name, *(each.name for each in aliases if each.asname == variable.name)}
        return not names.isdisjoint(self._defined) or any(map(self.is_own_attribute, names))

    @cached_property
    def _defined(self) -> set[str]:
        summaries = map(self.project.modules.summary, self.project.sources)
        return {name for summary in summaries for name in summary.defined}

    def holds_own_code(self, source: Source, node: ast.expr, depth: int = 0) -> bool:
        """Whether a value that was made as a module loaded names a function or a class of it."""
        called = {id(part.func) for part in ast.walk(node) if isinstance(part, ast.Call)}
        for part in ast.walk(node):
            if isinstance(part, ast.Lambda | ast.GeneratorExp):
                return True
            if isinstance(part, ast.Name | ast.Attribute):
                match self.project.try_resolve(source, part):
                    case Class():
                        return True
                    case Definition(node=code) if id(part) not in called or _makes_code(code):
                        return True
                    case Assigned(other, _, value) if depth > 8 or self.holds_own_code(
                        other, value, depth + 1
                    ):
                        return True
        return False


@lru_cache(maxsize=256)
def _aliases(source: Source) -> list[ast.alias]:
    return [node for node in source.nodes if isinstance(node, ast.alias)]


@lru_cache(maxsize=256)
def _attributes(source: Source) -> dict[str, list[ast.expr | None]]:
    """What a module assigns to each attribute. None is for a method."""
    found: dict[str, list[ast.expr | None]] = defaultdict(list)
    for node in source.nodes:
        match node:
            case ast.ClassDef(body=body):
                for part, (name, binder) in ((p, each) for p in body for each in binders(p)):
                    found[name] += [None] * isinstance(binder, FunctionNode)
                    found[name] += [part.value] if isinstance(part, ast.Assign) else []
            case ast.Assign(_, value) | ast.AnnAssign(_, _, ast.expr() as value):
                for target in (n for n in ast.walk(node) if isinstance(n, ast.Attribute)):
                    found[target.attr] += [value] * isinstance(target.ctx, ast.Store)
    return found


def _plainly(entity: Entity) -> Entity:
    """What a name for the sake of Python 2 stands for."""
    return _PORTABLE.get(entity, entity) if isinstance(entity, External) else entity


def _makes_code(function: FunctionNode) -> bool:
    inner = (node for statement in function.body for node in ast.walk(statement))
    return any(isinstance(node, FunctionNode | ast.Lambda | ast.Yield) for node in inner)


def _mentions(value: ast.expr, code: set[str]) -> bool:
    """Whether it has a lambda, or names some of the `code` other than to call it."""
    called = {id(node.func) for node in ast.walk(value) if isinstance(node, ast.Call)}
    return any(
        isinstance(node, ast.Lambda)
        or (id(node) not in called and getattr(node, "id", getattr(node, "attr", "")) in code)
        for node in ast.walk(value)
    )


def _model_names(source: Source) -> dict[str, Entity]:
    """A file of models has imports, functions, constants, and other names for any of those."""
    found: dict[str, Entity] = {}
    for statement in source.tree.body:
        match statement:
            case ast.FunctionDef(name):
                found[name] = Definition(source, statement)
            case ast.Import(aliases):
                found |= {
                    bound_name(a): External(a.name if a.asname else bound_name(a)) for a in aliases
                }
            case ast.ImportFrom(module, aliases):
                found |= {bound_name(a): External(f"{module}.{a.name}") for a in aliases}
            case ast.Assign(_, ast.Name(other)):
                meaning = found.get(other) or External(f"builtins.{other}")
                found |= {name: meaning for name, _ in binders(statement)}
            case ast.Assign([ast.Name(name)], value):
                found[name] = Assigned(source, name, value)
    return found
