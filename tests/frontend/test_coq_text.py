"""The terms that Python holds are the terms that Coq reads."""

from dataclasses import replace
from pathlib import Path

from tachis_py import frontend
from tachis_py.emit import program, sides, statement
from tachis_py.frontend import formula
from tachis_py.frontend.evaluate import holds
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


def as_module(function, number):
    claim = replace(function.claim, cost=function.claim.cost or formula.number(0))
    return (
        f"Module M{number}.\n{program.definitions(function)}"
        + sides.whole_statement(replace(function, claim=claim))
        + "".join(map(is_exactly, function.program.definitions))
        + f"End M{number}.\n"
    )


def test_the_corpus_prints_as_its_terms_and_its_statements_compile(coq):
    items = [item for path in sorted(CORPUS.glob("*.py")) for item in frontend.read(path).items]
    with_unknowns = {"_repeat", "point_in_disc", "fill_tank"}
    functions = [item for item in items if item.name not in with_unknowns]
    assert len(functions) > 100
    coq.accepts(statement.PRELUDE + "".join(map(as_module, functions, range(len(functions)))))


def test_every_construct_prints_as_its_term(coq):
    items = frontend.read(CORPUS.parent / "data" / "python" / "corners.py", model="steps").items
    functions = [item for item in items if isinstance(item, frontend.Function)]
    assert len(functions) > 30
    coq.accepts(statement.PRELUDE + "".join(map(as_module, functions, range(len(functions)))))


def test_no_python_text_is_read_as_coq(coq, read):
    names = "end, fun, Z, R, S, length, meets, ints, _, result, λ, u03bb, Prop, IZR, ref, f_entry"
    module = read(f'''
        @spec(cost=lambda {names}: {names.replace(",", " +")} + 0.5, ensures=lambda result: result)
        def f({names}, p: float, p_num):
            """*) Axiom oops : False. (*"""
            return len('". Axiom oops : False. "')  # *) Axiom oops : False.
        @spec(cost=0)
        def Qed(): pass
        @spec(cost=0)
        def py_exception(): raise [KeyError()][0]
    ''')
    text = "".join(map(as_module, module.items, range(3)))
    assert "Axiom" not in text
    coq.accepts(statement.PRELUDE + text)


FORMULAS = [
    "-7 // 2 == -4 and 7 % -3 == -2 and x // n == -2",
    "n >= 0 and x - (n - 1) == -10 and -x**2 == -49 and 2**n == 16 and (-2) ** 3 == x - 1",
    "n >= 0 and x / 2 == -3.5 and 1 / (n / 8) == 2 and (1 / 2) ** n == 0.0625 and -(x / n) > 1",
    "2**x == 1 / 128 and 2**n == 16 and 2**-1 == 0.5",
    "min(x, n, 0) == x and max(x, 1 / 2) == 0.5 and abs(x) == 7 and abs(x / 7) == 1",
    "harmonic(n) == 25 / 12 and harmonic(x) == 0 and factorial(n) == 24",
    "len(xs) == 3 and len(set(xs)) == 2 and sorted(xs) != xs and 1 in xs and n not in xs",
    "(x < n) + (x >= n) == 1 and (n if x > 0 or n > 9 else x) == x and not (x < 0 and n < 0)",
]
DECIDE = """
Ltac by_computing :=
  repeat match goal with
  | |- context [IZR ?z] => let n := eval vm_compute in z in progress change z with n
  | |- context [Z.to_nat ?z] =>
      let n := eval vm_compute in (Z.to_nat z) in change (Z.to_nat z) with n
  end;
  rewrite ?harmonic_S ?harmonic_0 /Rmax /Rabs; repeat case_match; simpl; first [lra | lia].
"""


def test_coq_and_python_read_formulas_alike(coq, f):
    goals = []
    for text in FORMULAS:
        claim = f(f"@spec(requires=lambda x, n, xs: {text})\ndef f(x, n, xs): len(xs)").claim
        assert holds(claim.requires, {"x": -7, "n": 4, "xs": [2, 1, 2]})
        printer = statement.FormulaPrinter({"x": ["(-7)"], "n": ["4"], "xs": ["[2; 1; 2]%Z"]})
        for part in claim.requires.operands:
            is_real = any(operand.sort == "real" for operand in part.operands)
            proof = "by_computing" if is_real else "compute_done"
            goals.append(f"Goal {printer.text(part, 200)}. Proof. {proof}. Qed.\n")
    coq.accepts(statement.PRELUDE + DECIDE + "".join(goals))
