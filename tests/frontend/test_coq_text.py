"""The terms that Python holds are the terms that Coq reads."""

from dataclasses import replace
from pathlib import Path

from tachis_py import frontend
from tachis_py.emit import program, statement
from tachis_py.frontend.formula import number
from tachis_py.randml import runtime
from tachis_py.randml.terms import DataV, LitV, Mark, Named, Op, Rec, RecV, Val, Var

CORPUS = Path(__file__).parent.parent / "corpus"


def bare(term):
    """The term in Coq's constructors alone, written independently of the printer."""

    def binder(name):
        return "BAnon" if name is None else f'(BNamed "{name}")'

    match term:
        case Named(name):
            return name
        case LitV(None):
            return "(LitV LitUnit)"
        case LitV(bool(truth)):
            return f"(LitV (LitBool {str(truth).lower()}))"
        case LitV(n):
            return f"(LitV (LitInt ({n})))"
        case Rec(name, parameter, body) | RecV(name, parameter, body):
            return f"({type(term).__name__} {binder(name)} {binder(parameter)} {bare(body)})"
        case Val(value):
            return f"(Val {bare(value)})"
        case Var(name):
            return f'(Var "{name}")'
        case Mark(_, _, body):
            return bare(body)
        case DataV(head, parts) | Op(head, parts):
            kind = ["", "UnOp ", "BinOp "][len(parts) * head.endswith("Op")]
            return f"({kind}{head} {' '.join(map(bare, parts))})"


def is_exactly(constant):
    return (
        f"Goal True. let v := eval cbv delta [{constant.name}] in {constant.name} in\n"
        f"  pose proof (eq_refl : v = {bare(constant.value)}). Abort.\n"
    )


def test_the_runtime_as_parsed_is_the_runtime_as_compiled(coq):
    constants = [runtime.constant(name) for name in runtime.definitions()]
    assert len(constants) > 100
    coq.accepts(statement.PRELUDE + "".join(map(is_exactly, constants)))


def test_a_wrong_term_would_be_noticed(coq):
    wrong = Named("py_min", runtime.constant("py_max").value)
    assert "unify" in coq.rejects(statement.PRELUDE + is_exactly(wrong))


def test_printed_programs_unfold_to_their_terms_and_statements_compile(coq):
    modules = []
    for path in sorted(CORPUS.glob("*.py")):
        for function in frontend.read(path).items:
            if function.name == "_repeat":  # It takes a function, which no theorem ranges over.
                continue
            claim = replace(function.claim, cost=function.claim.cost or number(0))
            modules.append(
                f"Module M{len(modules)}.\n{program.definitions(function)}"
                + statement.statement(replace(function, claim=claim))
                + "".join(map(is_exactly, function.program.definitions))
                + f"End M{len(modules)}.\n"
            )
    assert len(modules) > 100
    coq.accepts(statement.PRELUDE + "".join(modules))
