"""An automatic proof as Coq text: a certificate, in the `Vocabulary` of `theories/auto/auto.v`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction

from tachis_py.emit.names import claim_name, proof_name
from tachis_py.emit.short import short_name
from tachis_py.frontend.items import Function
from tachis_py.proofs import CERTIFICATE_PRELUDE, MODELS
from tachis_py.proofs.contracts import contract_name
from tachis_py.search.arithmetic import branch
from tachis_py.search.arithmetic.polynomial import Atom, Poly, Rational, lift
from tachis_py.search.data.kinds import Node, Row
from tachis_py.search.data.moves import Owner, Shaped
from tachis_py.search.data.places import Spot
from tachis_py.search.symbolic import graph, values
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.verdict import Certificate, Certificates, Certified, Either, Short

PRELUDE = CERTIFICATE_PRELUDE
_MOVES = "From Tachis.data Require Import data."
_TOPICS = ("rises", "records", "table", "lent", "members", "borrowed")
_TURNS: dict[object, str] = {0: "First", 1: "Second", 2: "Second; Second", None: "Inside"}


def automatic_proof(certified: Certified) -> str:
    function = certified.function
    name = proof_name(function)
    writer = Writer(name)
    text = writer.certificates(certified.certificate)
    tactic = f"by_call {MODELS[function.prices]}" if function.program.is_call else "by_certificate"
    lemma = f"Lemma {name} : {claim_name(function)}.\nProof. {tactic} ({text}). Qed.\n"
    return "\n".join([*[_MOVES] * writer.has_moves, *writer.definitions, lemma])


def relied_on(proof: Certificates) -> frozenset[str]:
    """The names of the codes whose contracts it uses."""
    if isinstance(proof, Either):
        return relied_on(proof.yes) | relied_on(proof.no)
    return frozenset(step.move for step in proof.graph.steps() if isinstance(step, graph.Relied))


def short_proof(function: Function, short: Short) -> str:
    assert short.refutation
    name = short_name(function)
    writer = Writer(name)
    proof = f"{_list(map(writer.term, short.assumed))} {writer.refutation(short.refutation)}"
    return f"Lemma {name}_proof : {name}.\nProof. by_refutation (Refuting {proof}). Qed.\n"


class Writer:
    """Coq reads slowly, so whatever comes up again is written once, as a definition."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._names: dict[str, str] = {}
        self.definitions: list[str] = []
        self.has_moves = False
        self.kinds: dict[Hashable, int] = {}  # among the procedures of the certificate in hand

    def certificates(self, proof: Certificates) -> str:
        if isinstance(proof, Either):
            sides = (f"({self.certificates(side)})" for side in (proof.yes, proof.no))
            return f"Either {self.term(proof.condition)} {' '.join(sides)}"
        return f"Only {_CertificateWriter(self, proof).certificate()}"

    def define(self, text: str, kind: str, comment: str = "") -> str:
        if text not in self._names:
            name = self._names[text] = f"{self._prefix}_{kind}{len(self._names)}"
            self.definitions.append(f"{comment}Definition {name} := {text}.")
        return self._names[text]

    def term(self, poly: Poly | int) -> str:
        if isinstance(poly, int):
            return f"(Int {_number(poly)})"
        text = _constant(poly.constant)
        for monomial, coefficient in poly.direction.terms.items():
            first, *others = map(self._atom, monomial)
            for other in others:
                first = f"(Times {first} {other})"
            if coefficient.denominator > 1:
                text = f"(Plus (Times {_constant(coefficient)} {first}) {text})"
            else:
                text = f"(Scaled {_number(int(coefficient))} {first} {text})"
        return text

    def _atom(self, atom: Atom) -> str:
        if atom.kind == "symbol":
            return f"(Symbol {atom.number})"
        if atom.kind == "Power":
            exponent, base = atom.operands[0], Fraction(atom.operands[1].constant)
            return (
                f"(Apply (Power (Qmake {base.numerator} {base.denominator})) {self.term(exponent)})"
            )
        head = atom.kind if atom.kind in ("Div", "Ite") else f"Apply {atom.kind}"
        return f"({head} {' '.join(map(self.term, atom.operands))})"

    def refutation(self, refutation: branch.Refutation) -> str:
        match refutation:
            case branch.Absurd(summands):
                return (
                    f"(Absurd {_list(_summand(weight, factors) for weight, factors in summands)})"
                )
            case branch.Cases(condition, yes, no):
                return (
                    f"(Cases {self.term(condition)} {self.refutation(yes)} {self.refutation(no)})"
                )
            case branch.Rewrite(old, new, rest):
                return f"(Rewrite {self.term(old)} {self.term(new)} {self.refutation(rest)})"
        arguments = (
            self.term(a) if isinstance(a, Poly)
            else f"(Qmake {a.numerator} {a.denominator})" if isinstance(a, Fraction)
            else str(a)
            for a in refutation.arguments
        )  # fmt: skip
        return f"(Use ({refutation.law} {' '.join(arguments)}) {self.refutation(refutation.rest)})"

    def value(self, value: values.Value) -> str:
        match value:
            case None:
                return "SUnit"
            case bool():
                return f"(SBool {str(value).lower()})"
            case int() | Poly():
                return f"(SInt {self.term(value)})"
            case values.Pair(first, second):
                return f"(SPair {self.value(first)} {self.value(second)})"
            case values.Left(inner) | values.Right(inner):
                return f"(S{type(value).__name__} {self.value(inner)})"
            case values.Cell(number):
                return f"(SLoc {number})"
            case values.Code():
                return f"(SClosure {self.code(value)})"
            case values.Items(length, element):
                return f"(SSeq {self.term(length)} {self.value(element)})"
            case values.SomeInt(Poly() as other):
                return f"(SOtherInt {self.term(other)})"
            case values.Named(number):
                return f"(SName {number})"
            case values.Either(first, second):
                return f"(SEither {self.value(first)} {self.value(second)})"
            case values.Segment(name, length, element, counts, rest):
                counted = _list(self._count(*count) for count in counts)
                own = f"{name} {self.term(length)} {self.value(element)} {counted}"
                return f"(SRun {own} {self.value(rest)})"
            case values.Deed(many, kind):
                owner = self.value(values.Pair(many, self.kinds[kind]))
                return f"(SPair {owner} (spelled {self.argument(list(value.numbers))}))"
            case values.Note(topic, numbers, kind, row):
                kinds = [lift(self.kinds[kind])] if kind and numbers else []
                own = f"(SPair (spelled {self.argument([*kinds, *numbers])}) {self.value(row)})"
                return f"(SPair {self.value(_TOPICS.index(topic))} {own})"
        return "SSomeInt" if isinstance(value, values.SomeInt) else "SAny"

    def _count(self, test: values.Test, amount: Poly | int = 0) -> str:
        sides = self.argument(list(test.wrapper))
        return f"(Count {sides} {test.stands} {self.term(test.limit)} {self.term(amount)})"

    def argument(self, argument: object) -> str:
        """That of a move."""
        match argument:
            case bool():
                return str(argument).lower()
            case int():
                return f"{argument}%nat"
            case Poly():
                return self.term(argument)
            case values.Test():
                return self._count(argument)
            case Spot(origin, number, path):
                turns = (_TURNS.get(turn) or f'Local "{turn}"' for turn in path)
                start = origin if origin == "Focus" else f"({origin} {number})"
                return self.define(f"At {start} {_list(turns)}", "place")
            case list():
                return _list(map(self.argument, argument))
            case Shaped(value):
                return self.value(value)
            case Node() | Row():
                return str(self.kinds[argument])
            case Owner(kind, parameter):
                return f"(Some ({self.kinds[kind]}%nat, {self.term(parameter)}))"
        return str(argument)

    def code(self, code: values.Value) -> str:
        assert isinstance(code, values.Code)
        env = "Blank"
        for name, value in code.env.items():
            if not isinstance(value, values.Opaque):
                env = f'(Bind "{name}" {self.value(value)} {env})'
        return f"{code.address:#x} {env}"

    def state(self, pattern: Snapshot, invariant: Iterable[Poly]) -> str:
        held = {n: value for n, value in pattern.cells.items() if type(value) is not values.Unheld}
        cells = (f"({number}%nat, {self.value(value)})" for number, value in held.items())
        state = [
            f"{pattern.symbol_count} {len(pattern.cells)} {_list(map(self.term, invariant))}",
            *self._control(pattern),
            _list(cells),
        ]
        return f"(State {' '.join(state)})"

    def _control(self, pattern: Snapshot) -> tuple[str, str]:
        focus, *held = pattern.roots
        frames = (
            f"Waiting {self.code(content)}" if operator is None
            else f"Holding (OBinOp {operator}) {self.value(content)}" if operator.endswith("Op")
            else f"Holding O{operator} {self.value(content)}"
            for operator, content in zip(pattern.operators, held, strict=True)
        )  # fmt: skip
        text = f"(Eval {self.code(focus)})" if pattern.running else f"(Value {self.value(focus)})"
        return text, _list(frames)


class _CertificateWriter:
    def __init__(self, writer: Writer, certificate: Certificate) -> None:
        self._writer, self._certificate = writer, certificate
        self._procedures = certificate.graph.procedures

    def certificate(self) -> str:
        writer, start = self._writer, self._certificate.graph.start
        (main, *callees), kinds = self._procedures, self._certificate.graph.kinds
        writer.kinds = {kind: number for number, kind in enumerate(kinds, len(self._procedures))}
        procedures = [
            f"Procedure {callee.ghosts} {callee.pins} {_list(map(self._assertion, callee.exits))} "
            + _list(map(self._node, callee.nodes))
            for callee in callees
        ]
        procedures += (f"Procedure 2 0 {_list(map(self._assertion, c))} []" for c in kinds.values())
        parts = [
            _list(map(writer.term, self._certificate.assumed)),
            self._script(start.script, main),
            _list(map(self._node, main.nodes)),
            _list(procedures),
            _list(map(writer.refutation, self._certificate.refutations)),
        ]
        return writer.define("Certificate\n  " + "\n  ".join(parts), "certificate")

    def _node(self, node: graph.Cut) -> str:
        text = f"(\n  {self._assertion(node)},\n  {self._script(node.script, node.procedure)})"
        return self._writer.define(text, node.kind, f"(* line {node.line} *)\n")

    def _assertion(self, cut: graph.Cut) -> str:
        potential = self._writer.term(self._certificate.potentials.get(cut, 0))
        return f"Assertion {self._writer.state(cut.pattern, cut.invariant)} {potential}"

    def _script(self, script: graph.Script | None, owner: graph.Procedure) -> str:
        term = self._writer.term

        def inner(rest: graph.Script) -> str:
            return self._script(rest, owner)

        notes = " ".join(map(term, self._certificate.annotations.get(script, ()) if script else ()))
        match script:
            case graph.Run(transitions, _, rest):
                return f"(Run {transitions} {inner(rest)})"
            case graph.Know(fact, rest):
                return f"(Know {term(fact)} {inner(rest)})"
            case graph.Split(condition, yes, no):
                return f"(Split {term(condition)} {inner(yes)} {inner(no)})"
            case graph.Question(_, [rest]):
                return f"(Ask {inner(rest)})"
            case graph.Question(_, [yes, no]):
                return f"(Choose {f'(Some {notes})' if notes else 'None'} {inner(yes)} {inner(no)})"
            case graph.Each(_, outcomes):
                return f"(Each {_list(map(inner, outcomes))})"
            case graph.Sample(rest=graph.Lookup(_, outcomes, cell)):
                return f"(Lookup {cell} {notes} {' '.join(map(inner, outcomes))})"
            case graph.Sample(rest=graph.Picked() | graph.Ranked() as drawn):
                own = " ".join(map(term, self._certificate.annotations[drawn]))
                return (
                    f"({self._move(drawn)} {own} {notes} {self._wanted(drawn)} {inner(drawn.rest)})"
                )
            case graph.Relied(rest=rest, move=code):
                given = f"{self._writer.argument(list(script.arguments))} {self._wanted(script)}"
                return f"(Rely {contract_name(code)} {given} {notes} {inner(rest)})"
            case graph.Shuffled(rest=rest):
                return f"({self._move(script)} {notes} {self._wanted(script)} {inner(rest)})"
            case graph.Ghost(rest=rest):
                bound = f"(Some {notes})" if notes else "None"
                return (
                    f"(Ghost ({self._move(script)}) {self._wanted(script)} {bound} {inner(rest)})"
                )
            case graph.Sample(rest=rest) if self._certificate.enumerates(script):
                self._writer.has_moves = True
                return f"(Enumerate {inner(rest)})"
            case graph.Sample(rest=rest) | graph.Name(rest=rest):
                return f"({type(script).__name__} {notes} {inner(rest)})"
            case graph.Jump(target):
                kind, cuts = (
                    ("Leave", owner.exits) if target.kind == "exit" else ("Goto", owner.nodes)
                )
                number = cuts.index(target) if target in cuts else 0
                return f"({kind} {number} {self._arguments(script, owner.ghosts, owner.pins)})"
            case graph.Call(entry, _, returns):
                callee = entry.target.procedure
                scripts = _list(inner(returns[exit]) for exit in callee.exits)
                number, arguments = self._procedures.index(callee), self._arguments(entry, 0, 0)
                return f"(Call {number} {arguments} {notes} {scripts})"
            case graph.Dead("raises", _, code) if code in self._certificate.raises:
                return f"(Leave {1 + self._certificate.raises.index(code)} [] [])"
        return "Dead"

    def _move(self, move: graph.Ghost) -> str:
        self._writer.has_moves = True
        return " ".join([move.move, *map(self._writer.argument, move.arguments)])

    def _wanted(self, move: graph.Ghost) -> str:
        return _list(map(self._writer.term, move.facts))

    def _arguments(self, jump: graph.Jump, ghosts: int, pins: int) -> str:
        cells = _list(f"{cell}%nat" for cell in jump.cells[pins:])
        return f"{_list(map(self._writer.term, jump.arguments[ghosts:]))} {cells}"


def _list(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"


def _number(n: int) -> str:
    return str(n) if n >= 0 else f"({n})"


def _constant(value: Rational) -> str:
    top = _number(value.numerator)
    return f"(Int {top})" if value.denominator == 1 else f"(Ratio {top} {value.denominator})"


def _summand(weight: Rational, factors: tuple[int, ...]) -> str:
    head = (
        f"Whole {weight}"
        if weight.denominator == 1
        else f"Part {weight.numerator} {weight.denominator}"
    )
    return f"{head} {_list(map(str, factors))}%N"
