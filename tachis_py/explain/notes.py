"""Runs the search again, and keeps what it knew at each loop and each recursive function."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from tachis_py import search
from tachis_py.explain.scope import Scopes
from tachis_py.explain.wording import Wording
from tachis_py.frontend import Subject
from tachis_py.frontend.source import FunctionNode
from tachis_py.options import Options
from tachis_py.search.strategy.analysis import Analysis
from tachis_py.search.strategy.attempts import Record
from tachis_py.search.symbolic import claims
from tachis_py.search.symbolic.graph import Cut, Graph
from tachis_py.search.verdict import Certificate, Certificates, Certified, Open
from tachis_py.writing.text import Text, first_line

MOST_STATES = 4  # that are shown of one loop


@dataclass
class Notes:
    """`above` has the labelled remarks for each line. `functions` are those that have any."""

    above: defaultdict[int, list[tuple[str, str]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    functions: dict[int, FunctionNode] = field(default_factory=dict)


def notes_on(function: Subject, text: Text, options: Options) -> Notes:
    records, notes = list[Record](), Notes()
    notes.functions[function.line] = text.functions[function.line]
    verdict = search.decide(
        function,
        infer=not function.has_spec,
        seconds=options.timeout,
        effort=options.effort,
        observer=search.Observer(note=records.append),
    )
    if isinstance(verdict, Certified):
        certificates = list(_each(verdict.certificate))
        _add(notes, text, claims.goal(verdict.function), certificates[0].graph, certificates)
        return notes
    graphs = [(r, r.view.graph) for r in records if isinstance(r.view, Analysis)]
    general = [each for each in graphs if each[0].attempt.view == "general"]
    for record, graph in (general or graphs)[:1]:
        _add(notes, text, record.goal, graph, [])
    if isinstance(verdict, Open) and verdict.line:
        left = verdict.message.partition("\n")[0].partition(": ")[2]
        notes.above[verdict.line].append(("stuck", left))
    return notes


def _each(certificates: Certificates) -> Iterator[Certificate]:
    """A bound that is the least of several has a certificate for each."""
    if isinstance(certificates, Certificate):
        yield certificates
    else:
        yield from _each(certificates.yes)
        yield from _each(certificates.no)


def _add(
    notes: Notes, text: Text, goal: claims.Goal, graph: Graph, certificates: Sequence[Certificate]
) -> None:
    scopes = Scopes(text, goal, graph)
    states: defaultdict[int, dict[tuple[tuple[str, str], ...], None]] = defaultdict(dict)
    for cut in graph.nodes:
        if cut.kind in ("loop", "entry") and (node := scopes.function(cut)):
            notes.functions[node.lineno] = node
            wording = Wording(cut, scopes.numbers(cut), goal, cut.procedure is graph.procedures[0])
            line = cut.line if cut.kind == "loop" else first_line(node)
            states[line][tuple(_remarks(cut, wording, certificates, scopes.is_apart(cut)))] = None
    for line, found in states.items():
        notes.above[line] += (remark for each in [*found][:MOST_STATES] for remark in each)
        if len(found) > MOST_STATES:
            notes.above[line].append(("and", f"so on, for {len(found)} states in all"))


def _remarks(
    cut: Cut, wording: Wording, certificates: Sequence[Certificate], is_apart: bool
) -> Iterator[tuple[str, str]]:
    is_loop = cut.kind == "loop"
    first = "loop costs" if is_apart else "remaining" if is_loop else "call costs"
    if (invariant := wording.invariant()) != "True" or is_loop:
        yield "invariant" if is_loop else "each call", invariant
    costs = (tuple(wording.cost(c.potentials[cut])) for c in certificates if cut in c.potentials)
    for number, lines in enumerate(dict.fromkeys(costs)):
        label = "and also" if number else first
        yield from zip([label, *[""] * len(lines)], lines, strict=False)
