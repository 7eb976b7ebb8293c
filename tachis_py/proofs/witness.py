"""The proof that a witness refutes a claim, in the words of `theories/sides/witness.v`."""

from __future__ import annotations

from dataclasses import replace

from tachis_py.emit import sides, statement
from tachis_py.emit.names import claim_name, input_names, proof_name
from tachis_py.frontend.formula import Apply, Formula
from tachis_py.frontend.items import Function
from tachis_py.proofs.sides import Proofs, integers, listed, model, ratio, upper_bound
from tachis_py.search import evidence
from tachis_py.search.evidence import Bounded, Course, Disproof, Replayed, Unfolded
from tachis_py.search.verdict import Certified


def witness_proof(proofs: Proofs, disproof: Disproof) -> str:
    """A lemma about the constants, one for the reason if it is about all inputs, and the proof."""
    function, reason = proofs.function, disproof.reason
    values = [v for p in function.parameters for v in sides.values(p.type, disproof.at[p.name])]
    general, texts = sides.named(function, "reason"), [_constants(proofs, disproof)]
    instance = f"(proj2 ({proof_name(general)} {' '.join([*values, 'requires'])}))"
    match reason:
        case None:
            last = "exfalso; exact (gap defined)"
        case Replayed():
            draws = integers(reason.draws)
            last = f"witness.by_run gap {reason.transitions}%N {draws} {_outcome(function, reason)}"
        case Unfolded():
            last = _unfolded(proofs, reason)
        case Certified():
            cost = reason.function.claim.cost
            texts.append(
                upper_bound(replace(reason, function=replace(general.claiming(cost=cost))))
            )
            last = f"exact (witness.too_high _ _ _ _ _ {instance} gap)"
        case Bounded(bound, argued):
            fact, last = _bounded(function, reason, instance)
            stated = statement.about_all_inputs(general, bound, fact)
            texts += [stated, proofs.argued(general, argued)]
    known = proof_name(sides.named(function, "constants"))
    tactics = [
        "red",
        f"generalize {known}",
        f"unfold {claim_name(sides.named(function, 'constants'))}",
        "cbv zeta",
    ]
    if disproof.is_infinite:
        tactics += ["intros [requires gap]", f"exact (conj requires ({instance} gap))"]
    else:
        tactics += [
            "intros known",
            "apply (witness.refuted _ _ _ _ known)",
            "intros requires gap defined",
            last,
        ]
    return "\n".join([*texts, proofs.lemma(sides.named(function, "refuted"), tactics)])


def _constants(proofs: Proofs, disproof: Disproof) -> str:
    """That the inputs meet `requires`, and the gap."""
    function, part = proofs.function, sides.named(proofs.function, "constants")
    printer = statement.FormulaPrinter(input_names(function) | {"result": ["result"]})

    def text(gap: Formula) -> str:
        """Costs are compared as reals, even where both are whole."""
        if isinstance(disproof.reason, Replayed | None) or not isinstance(gap, Apply):
            return printer.text(gap, 200)
        if gap.operator == "and":
            return " ∧ ".join(map(text, gap.operands))
        return f"({' < '.join(statement.real(function, side) for side in gap.operands)})%R"

    body = f"({statement.premises(function)}) ∧ ({text(disproof.gap)})"
    if isinstance(run := disproof.reason, Replayed) and run.result is not None:
        body = f"let result := {sides.values('int', run.result)[0]} in {body}"
    there = sides.at_inputs(function, disproof.at, body)
    stated = f"Definition {claim_name(part)} : Prop :=\n{there}.\n"
    first, second = (
        f"witness.by_computing ({proofs.refutations(each)} : list refutation)"
        for each in disproof.computed
    )
    return f"{stated}\n{proofs.lemma(part, ['red', 'cbv zeta', f'split; [{first}|{second}]'])}"


def _outcome(function: Function, run: Replayed) -> str:
    if run.code is not None:
        return f"(InjRV (LitV (LitInt {run.code})))"
    if run.result is None:
        return "(InjLV (LitV LitUnit))"
    (result,) = sides.values("int", run.result)
    return (
        f"(InjLV (ints {result}))"
        if isinstance(run.result, list)
        else f"(InjLV (LitV (LitInt {result})))"
    )


def _bounded(function: Function, reason: Bounded, instance: str) -> tuple[str, str]:
    """What the reason says of all inputs, and how the claim is refuted from its `instance`."""
    call, bound = statement.call(function), statement.real(function, reason.bound)
    counted = f"runs.Alone cost_{function.prices} {call} {bound}"
    match reason.argued.argument:
        case evidence.Repelled():
            return f"arguments.endless_where {call} {bound}", f"exact ({instance} gap)"
        case evidence.Unbounded():
            return f"arguments.infinite_where {counted}", ""
    return f"runs.costs_at_least {counted}", f"exact (witness.too_low _ _ _ _ _ {instance} gap)"


def _unfolded(proofs: Proofs, reason: Unfolded) -> str:
    writer = proofs.writer
    stations = listed(
        writer.define(
            f"unfolding.Station {writer.state(each.waypoint, ())} {writer.term(each.before)} "
            f"{ratio(each.gained)}\n  {_course(each.onward)}",
            "station",
        )
        for each in reason.stations
    )
    opening = writer.define(_course(reason.opening), "course")
    quantity = (
        "unfolding.MeanCost"
        if reason.limit is None
        else f"(unfolding.ChanceOf {ratio(reason.limit)})"
    )
    numbers = f"{reason.fineness}%positive {ratio(reason.least)}"
    return (
        f"witness.by_unfolding gap {model(proofs.function)} {quantity} "
        f"({stations} : list unfolding.station) {numbers} {opening} "
        f"({proofs.refutations(reason.refutations)} : list refutation)"
    )


def _course(course: Course) -> str:
    end = "unfolding.Unfollowed"
    if course.merge:
        station, cells = course.merge
        end = f"(unfolding.Merge {station} {listed(map(str, cells))}%nat)"
    elif course.outcomes is not None:
        end = f"(unfolding.Outcomes {listed(f'({i}%Z, {_course(c)})' for i, c in course.outcomes)})"
    return f"(unfolding.Steps {course.transitions} {end})"
