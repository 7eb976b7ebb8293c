"""Proofs of lower bounds, termination and tails as Coq text, in the words of `theories/sides`.

Those are written with their modules, which are loaded and never imported.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction

from tachis_py.emit import sides
from tachis_py.emit.names import claim_name, input_names, proof_name
from tachis_py.emit.statement import for_all_inputs, statement
from tachis_py.frontend.items import Function
from tachis_py.proofs import MODELS
from tachis_py.proofs.certificate import Writer, automatic_proof
from tachis_py.search import evidence
from tachis_py.search.arithmetic.branch import Refutation
from tachis_py.search.arithmetic.polynomial import Poly
from tachis_py.search.evidence import Argued, Markov, Shown
from tachis_py.search.verdict import Certified

_WHOLE = {"rate": "N", "odds": "positive"}  # the fields that Coq takes as numerals


class Proofs:
    """Each text may use the definitions of those before it, and the proof of the `upper` bound."""

    def __init__(self, function: Function, upper: Certified | None) -> None:
        self.function, self._upper = function, upper
        self.writer = Writer(proof_name(upper.function if upper else function))
        if upper:
            self.writer.certificates(upper.certificate)
        self._written = len(self.writer.definitions)
        count = sum(map(len, input_names(function).values()))
        self._inputs = [*(f"x{i}" for i in range(count)), "requires"]

    def side(self, shown: Shown) -> str:
        part = sides.part(self.function, shown.side)
        if isinstance(shown.evidence, Markov):
            return self._markov(part, shown.evidence)
        return self.argued(part, shown.evidence)

    def argued(self, part: Function, argued: Argued) -> str:
        writer, outline, argument = self.writer, argued.outline, argued.argument
        scripts = writer.certificates(outline.scripts).removeprefix("Only ")
        parts = f"{listed(map(writer.term, outline.assumed))} {scripts}"
        cuts = writer.define(
            f"conditions.Outline {parts}\n  {self.refutations(outline.safety)}", "outline"
        )
        raises = integers(outline.scripts.raises)
        refutations = writer.define(
            f"({self.refutations(argued.refutations)} : list refutation)", "sums"
        )
        parts = f"{model(part)} {raises} {cuts} {self._data(argument)} {refutations}"
        tactics = [f"sides.by_argument requires {parts}"]
        if isinstance(argument, evidence.Ranked) and argument.ranking.rate:
            tactics.append(self._by_upper_bound())
        return self.lemma(part, [self._intros(), *tactics])

    def lemma(self, part: Function, tactics: Iterable[str]) -> str:
        """After the definitions that have been made since the last."""
        fresh, self._written = (
            self.writer.definitions[self._written :],
            len(self.writer.definitions),
        )
        proof = "".join(f"  {tactic}.\n" for tactic in tactics)
        return "\n".join(
            [*fresh, f"Lemma {proof_name(part)} : {claim_name(part)}.\nProof.\n{proof}Qed.\n"]
        )

    def refutations(self, refutations: Iterable[Refutation]) -> str:
        """One that comes up again is named, since Coq reads a name far sooner."""
        texts = list(map(self.writer.refutation, refutations))
        names = {t: f"r{i}" for i, t in enumerate(dict.fromkeys(texts)) if texts.count(t) > 1}
        bindings = "".join(f"let {name} := {text} in " for text, name in names.items())
        return f"({bindings}{listed(names.get(text, text) for text in texts)})"

    def _intros(self) -> str:
        return f"intros {' '.join(self._inputs)}"

    def _by_upper_bound(self) -> str:
        assert self._upper
        return f"sides.by_upper_bound ({proof_name(self._upper.function)} {' '.join(self._inputs)})"

    def _markov(self, part: Function, markov: Markov) -> str:
        writer, enough = self.writer, sides.named(part, "markov")
        proof = f"{listed(map(writer.term, markov.assumed))} {writer.refutation(markov.refutation)}"
        condition = for_all_inputs(part, markov.condition)
        stated = f"Definition {claim_name(enough)} : Prop :=\n{condition}.\n"
        tactics = [
            self._intros(),
            f"pose proof ({proof_name(enough)} {' '.join(self._inputs)})",
            "split; [tauto|]",
            f"eapply markov.markov_inequality; [{self._by_upper_bound()}|lra|tauto]",
        ]
        arithmetic = self.lemma(enough, [f"by_refutation (Refuting {proof})"])
        return "\n".join([stated, arithmetic, self.lemma(part, tactics)])

    def _data(self, value: object, name: str = "") -> str:
        """A part of an argument, which is the field with this `name`."""
        match value:
            case Poly() if name in _WHOLE:
                return f"{value.constant}%{_WHOLE[name]}"
            case Poly():
                return self.writer.term(value)
            case Fraction():
                return ratio(value)
            case int():
                return f"({value:#x})%Z"
            case Mapping():
                pairs = listed(self._data(pair, "pair") for pair in value.items() if pair[1])
                return f"(Some {pairs})" if name == "means" else pairs
            case tuple() if name == "pair":
                return f"({', '.join(map(self._data, value))})"
            case tuple():
                return listed(self._data(each, "pair" * (name == "ranks")) for each in value)
        if not is_dataclass(value):
            return "None"
        parts = (self._data(getattr(value, each.name), each.name) for each in fields(value))
        text = " ".join([f"arguments.{type(value).__name__}", *parts])
        is_shared = isinstance(value, evidence.Ranking | evidence.Stopping | evidence.Exponents)
        return self.writer.define(text, "measures") if is_shared else f"({text})"


def upper_bound(upper: Certified) -> str:
    """Its statement and its proof, for a bound that only serves another proof."""
    return f"{statement(upper.function)}\n{automatic_proof(upper)}"


def model(function: Function) -> str:
    name = MODELS[function.prices]
    return f"(Opposed {name})" if function.program.unknowns else name


def ratio(value: Fraction) -> str:
    return f"(Qmake ({value.numerator}) {value.denominator})"


def integers(numbers: Iterable[int]) -> str:
    return f"({listed(map(str, numbers))}%Z : list Z)"


def listed(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"
