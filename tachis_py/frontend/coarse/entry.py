"""The closed value that a theorem is about: it builds the inputs and calls the function."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from tachis_py.frontend import limits
from tachis_py.frontend.coarse import (
    expressions,
    functions,
    lowering,
    objects,
    operators,
    statements,
)
from tachis_py.frontend.coarse.arguments import Arguments, parameters
from tachis_py.frontend.coarse.frame import Scope, unknown
from tachis_py.frontend.coarse.inputs import FIELDS, INPUTS, Inputs
from tachis_py.frontend.coarse.linker import GLOBALS, CoarseLinker, Request, Variant
from tachis_py.frontend.coarse.plan import Plan
from tachis_py.frontend.coarse.pruning import pruned
from tachis_py.frontend.formula import names
from tachis_py.frontend.items import (
    OUTSIDE_EXCEPTION,
    Claim,
    Function,
    InputType,
    SourceError,
    Unknowns,
)
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.specs import Spec, guards
from tachis_py.frontend.translate import control
from tachis_py.frontend.translate.frame import Grammar
from tachis_py.frontend.translate.terms import Term
from tachis_py.randml.build import UNIT, lam
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Rec

_GRAMMAR = Grammar(
    expressions.expression,
    expressions.global_value,
    control.block,
    operators.truth,
    statements.statement,
    statements.store,
    statements.catches,
)
_UNTOUCHED = "no code of yours that is reached through an unknown value changes {}"
_ON_ITSELF = "{} is called on its own class, and on no subclass"
_UNTRACKED = (
    "what {} does with values that are not followed, such as floats, text and the items of "
    "containers, runs no code of yours, and may raise"
)


def translate(request: Request, plan: Plan, spec: Spec, has_spec: bool) -> Function:
    """Raises a `Refusal` if there is no translation, and `SourceError` for a bad claim."""
    definition, project = request.definition, request.names.project
    with (
        at(definition.source.path, definition.node.lineno),
        project.assuming(vague=request.names.infers) as provided,
    ):
        if request.model in ("app", "all"):
            raise Refusal(f"the model `{request.model}`, with unknown values,", "count `steps`")
        project.check_target(definition)
        project.assume(_UNTRACKED, f"`{definition.name}`")
        linker = CoarseLinker(request, plan)
        while True:
            linker.restart()
            f = Scope(_GRAMMAR, linker, definition)
            result, inputs = _call(f)
            linker.translate_variants(partial(_code, linker))
            if not linker.is_stale:
                break
        limits.check_inputs(len(inputs.parameters))
        types = {parameter.name: parameter.type for parameter in inputs.parameters}
        claim = _claim(spec, types, request.names.infers)
        reads_result = "result" in names(claim.ensures)
        end = make("Ok", call("py_int", result.value) if reads_result else UNIT)
        program = linker.program(definition.name, lam([INPUTS], pruned(f.code.close(end))))
        unknowns = Unknowns(
            inputs.types, tuple(linker.outside), tuple(linker.obstacles), tuple(linker.loops)
        )
        program = replace(
            program, exceptions=(*program.exceptions, OUTSIDE_EXCEPTION), unknowns=unknowns
        )
        return Function(
            definition.name,
            definition.source.path,
            definition.node.lineno,
            has_spec,
            request.model,
            tuple(inputs.parameters),
            program,
            claim,
            guards(project, definition, types),
            "int" if reads_result else None,
            provided=tuple(provided),
            count=request.count,
        )


def _claim(spec: Spec, types: dict[str, InputType], infers: bool) -> Claim:
    if infers:
        spec = replace(spec, options={k: v for k, v in spec.options.items() if k == "requires"})
    try:
        return spec.claim(types, "int")
    except SourceError as error:
        if spec.needs_unknowns:
            raise
        advice = f"it can name only integers and sizes: {error.message}"
        raise Refusal("this claim, where there is no exact translation,", advice) from None


def _code(linker: CoarseLinker, variant: Variant) -> Rec:
    f = Scope(_GRAMMAR, linker, variant.definition)
    f.is_guarded, f.is_loading = variant.is_guarded, variant.is_loading
    node = linker.names.body(variant.definition)
    code = functions.code(f, node.args, node.body, node.lineno, variant.cls)
    return lam(linker.shared, code) if linker.shared else code


def _call(f: Scope) -> tuple[Term, Inputs]:
    definition, plan, inputs = f.definition, f.linker.plan, Inputs(f)
    for name, variable in f.linker.limits.items():
        f.let(variable, inputs.limit(name))
    if plan.globals:
        everyone = objects.new(f, None, dict.fromkeys(plan.globals, unknown()))
        f.let(GLOBALS, everyone.value)
        for name, shape in plan.globals.items():
            f.linker.project.assume(FIELDS, f"`{name}`")
            if f.linker.infers:
                f.linker.project.assume(_UNTOUCHED, f"`{name}`")
            f.effect("co_set_field", everyone, f.linker.name_code(name), inputs.build(name, shape))
    signature, owner = definition.node.args, definition.owner
    given = {name: inputs.build(name, plan.inputs.get(name)) for name in parameters(signature)}
    cls = owner if objects.kind(f, definition) == "classmethod" else None
    if cls:
        f.linker.project.assume(_ON_ITSELF, f"`{definition.name}`")
    f.linker.consumed.add(definition.node)
    if lowering.is_generator(definition.node):
        f.linker.project.assume(functions.LAZY, f"`{definition.name}`")
    if functions.decorators(f, definition):
        positional = [given[each.arg] for each in signature.posonlyargs + signature.args]
        named = {each.arg: given[each.arg] for each in signature.kwonlyargs}
        is_open = bool(signature.vararg or signature.kwarg)
        f.escape(*(given[each.arg] for each in [signature.vararg] if each))
        arguments = Arguments(positional, named, is_open=is_open)
        return functions.known(f, definition, arguments, definition.node, cls), inputs
    values = [term.value for term in given.values()]
    return functions.apply(f, definition, values, cls, definition.node), inputs
