"""The closed value that a theorem is about: it builds the arguments and calls the function."""

from __future__ import annotations

from collections.abc import Sequence

from tachis_py import Model
from tachis_py.frontend import classes
from tachis_py.frontend.items import InputType, Parameter, Program
from tachis_py.frontend.project import Class, Definition, Project
from tachis_py.frontend.signatures import Argument, Instance, Linked, Rows
from tachis_py.frontend.translate import (
    assignments,
    control,
    expressions,
    functions,
    nodes,
    objects,
    statements,
)
from tachis_py.frontend.translate.frame import Frame, Grammar, unless_raised
from tachis_py.frontend.translate.linker import Linker, link
from tachis_py.randml.build import UNIT, app, lam, op, ref, switch
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr, Rec, Var

_TAGS: dict[InputType, str] = {
    "int": "PyInt", "bool": "PyBool", "float": "PyFloat",
    "list": "PyList", "tuple": "PyTuple", "str": "PyStr",
}  # fmt: skip

_GRAMMAR = Grammar(
    expressions.expression,
    expressions.global_value,
    control.block,
    objects.truth,
    statements.statement,
    assignments.store,
    statements.catches,
)


def program(
    project: Project,
    model: Model,
    definition: Definition,
    arguments: Sequence[Argument],
    result: InputType | None,
) -> tuple[Program, list[Definition]]:
    """The program, and each function in it, this one first.

    `result` is the type that `ensures` takes the result to have, if it reads it.
    """
    reached: list[dict[Definition, None]] = []

    def main(linker: Linker) -> Rec:
        reached.append(linker.reached)
        return _entry(definition, arguments, result, linker)

    return link(project, model, definition.name, main, _code), list(reached[-1])


def _code(linker: Linker, definition: Definition, cls: Class | None) -> Rec:
    node = definition.node
    return functions.code(
        Frame(_GRAMMAR, linker, definition), node.args, node.body, node.lineno, cls
    )


def _entry(
    definition: Definition, arguments: Sequence[Argument], result: InputType | None, linker: Linker
) -> Rec:
    f = Frame(_GRAMMAR, linker, definition)
    inputs: Expr = Var("%inputs")

    def build(argument: Argument) -> Expr:
        nonlocal inputs
        match argument:
            case Parameter(name, kind):
                given, inputs = op("Fst", inputs), op("Snd", inputs)
                if kind != "list":
                    return make(_TAGS[kind], given)
                f.let(name, make("PyList", ref(given)))
                return Var(name)
            case Linked():
                size, integers = op("Fst", inputs), op("Fst", op("Snd", inputs))
                inputs = op("Snd", op("Snd", inputs))
                return f.fix(nodes.build(f.linker, argument, size, integers))
            case Rows(name):
                parts: list[Expr] = []
                for _ in range(3):
                    parts, inputs = [*parts, op("Fst", inputs)], op("Snd", inputs)
                f.let(name, make("PyList", ref(nodes.rows(*parts))))
                return Var(name)
            case Instance(cls, fields):
                instance = objects.new(f, cls)
                if fields or definition.node.name != "__init__":
                    linker.input_fields[cls] = set(fields)
                for name, field in fields.items():
                    f.do(call("py_setattr", instance, linker.name_code(name), build(field)))
                return instance
        # The unit value is no Python value, so whatever looks at it is stuck.
        return call("py_Random") if argument == "generator" else UNIT

    is_on_class = classes.method_kind(linker.project, definition) == "classmethod"
    code = linker.code(definition, definition.owner if is_on_class else None)
    outcome = app(code, *([build(argument) for argument in arguments] or [UNIT]))
    end = unless_raised("%result", outcome, make("Ok", _frozen(Var("%result"), result)))
    return lam(["%inputs"], f.code.close(end))


def _frozen(result: Expr, kind: InputType | None) -> Expr:
    """What `ensures` sees of the result."""
    match kind:
        case None:
            return UNIT
        case "list":
            return op("Load", call("py_list_cell", result))
        case "tuple" | "str":
            return switch(result, [(make(_TAGS[kind], Var("%")), Var("%"))])
    return call("py_int", result)
