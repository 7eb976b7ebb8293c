"""Prints what each stage makes of a function, for `--stages`. `docs/stages.md` explains it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import indent

from tachis_py import Model, search
from tachis_py.check.selection import select
from tachis_py.emit.program import definitions
from tachis_py.emit.short import short_statement
from tachis_py.emit.statement import statement
from tachis_py.frontend import Function, SourceError, Subject
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.proofs.certificate import automatic_proof, short_proof
from tachis_py.search.strategy import listing
from tachis_py.search.strategy.attempts import Record
from tachis_py.search.verdict import Certified


def stages(
    paths: Sequence[str], options: Options, model: Model | None, *, infer: bool
) -> Iterator[str]:
    """What has no translation has no stages: the report that follows says why."""
    for function in select(paths, options, model=model, specs_only=not infer).chosen:
        if isinstance(function, Function) or function.target:
            yield f"==== {shown(function.file)}:{function.line}  {function.name}"
            for title, text in _stages(function, options, infer or not function.has_spec):
                yield f"-- {title}\n{indent(text.strip(), '  ')}"


def _stages(function: Subject, options: Options, infer: bool) -> Iterator[tuple[str, str]]:
    records = list[Record]()
    observer = search.Observer(note=records.append)
    try:
        verdict = search.decide(
            function, infer=infer, seconds=options.timeout, effort=options.effort, observer=observer
        )
    except SourceError:
        return
    if isinstance(function, Function) and not records:
        yield "program", definitions(function)
    for _, group in groupby(records, lambda record: id(record.goal.function.program)):
        of_one = list(group)
        yield "program", definitions(of_one[0].goal.function)
        yield from listing.stages(of_one)
    if isinstance(verdict, Certified):
        function, short = verdict.function.claiming(sides=()), verdict.short
        yield "statement", statement(function)
        yield "certificate", automatic_proof(verdict)
        if short and short.refutation:
            text = short_statement(function, short.bound, short.when)
            yield "short form", text + short_proof(function, short)
