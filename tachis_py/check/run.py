"""Decides each function: by the user's proof if there is one, else from the cache or the search."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from tachis_py import Model
from tachis_py.check.cache import Verdicts
from tachis_py.check.items import REJECTED, Attempt, unsupported_item
from tachis_py.check.ordering import announced
from tachis_py.check.selection import Selection, select
from tachis_py.frontend import Function, Subject, Unsupported
from tachis_py.options import Options
from tachis_py.proofs import SIDES
from tachis_py.prover import backends
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import discover
from tachis_py.report import Item, Problem, Report

if TYPE_CHECKING:
    from concurrent.futures import Future

MOST_CERTIFICATES = 3  # of one function, that Coq is asked about

Submit: TypeAlias = Callable[[Attempt], "Future[Item]"]
"""Has Coq check a proof that the search found, as `Checker.submit` does."""


def check(paths: Sequence[str], options: Options, model: Model | None = None) -> Report:
    """Decides every `@spec` in Python files or folders."""
    return _decide(select(paths, options, model=model, specs_only=True), options, infer=False)


def infer(paths: Sequence[str], options: Options, model: Model | None = None) -> Report:
    """Finds and proves a bound for every function and method."""
    return _decide(select(paths, options, model=model, specs_only=False), options, infer=True)


def _decide(selection: Selection, options: Options, *, infer: bool) -> Report:
    toolchain = discover()
    backend = backends.choose(toolchain, options.backend)
    shard, chosen = options.shard, sorted(selection.chosen, key=lambda f: (f.file, f.line))
    if shard is not None:
        shard, chosen = shard.take(chosen, (f"{f.file.name} {f.name}" for f in chosen))
    found = decided(replace(selection, chosen=chosen), Library(toolchain), options, infer=infer)
    outcomes = [*selection.errors, *announced(found, chosen, options.listener)]
    items = [replace(o, seconds=round(o.seconds, 3)) for o in outcomes if isinstance(o, Item)]
    errors = [outcome for outcome in outcomes if isinstance(outcome, Problem)]
    return Report(toolchain.describe(backend.name), items, errors, shard=shard)


def decided(
    selection: Selection,
    library: Library,
    options: Options,
    *,
    infer: bool,
    submit: Submit | None = None,
) -> Iterator[Item | Problem]:
    """Each verdict as soon as it is known. With no `submit`, Coq is started if it is needed."""
    verdicts = Verdicts(library, options, infer=infer)
    written, fresh = list[Function](), list[Subject]()
    callers = list[tuple[Function, Item]]()

    def unless_a_caller(function: Subject, outcome: Item | Problem) -> Iterator[Item | Problem]:
        is_left = not infer and isinstance(outcome, Item) and outcome.status in ("open", "timeout")
        if is_left and not _has_sides(function) and selection.contracts(function):
            assert isinstance(function, Function) and isinstance(outcome, Item)
            callers.append((function, outcome))
        else:
            yield outcome

    for function in selection.chosen:
        if isinstance(function, Unsupported) and not function.target:
            yield unsupported_item(function)
        elif isinstance(function, Function) and not infer and selection.has_proof(function):
            written.append(function)
        elif known := verdicts.get(function):
            yield from unless_a_caller(function, known)
        else:
            fresh.append(function)
    for function, attempt, outcome in _automatically(fresh, library, options, infer, submit):
        if isinstance(outcome, Item):
            verdicts.put(function, outcome, attempt.trail)
        yield from unless_a_caller(function, outcome)
    if written:
        from tachis_py.check.written import check_written

        yield from check_written(written, selection, library.toolchain, options)
    if callers:
        from tachis_py.check.relying import check_relying

        yield from check_relying(callers, selection, library.toolchain, options)


def _has_sides(function: Subject) -> bool:
    return isinstance(function, Function) and bool(function.claim.sides)


def _automatically(
    functions: Sequence[Subject],
    library: Library,
    options: Options,
    infer: bool,
    submit: Submit | None,
) -> Iterator[tuple[Subject, Attempt, Item | Problem]]:
    """Where Coq rejects a certificate, the search goes again and passes over that one."""
    rejected, failures = set[str](), dict[int, tuple[Subject, Attempt, Item]]()
    for _ in range(MOST_CERTIFICATES):
        again = []
        for function, attempt, outcome in _once(
            functions, library, options, infer, rejected, submit
        ):
            proof = attempt.proof
            if proof is not None and isinstance(outcome, Item) and outcome.message == REJECTED:
                rejected.add(proof)
                failures[id(function)] = function, attempt, outcome
                again.append(function)
            elif proof is not None or id(function) not in failures:
                failures.pop(id(function), None)
                yield function, attempt, outcome
        functions = again
    yield from failures.values()


def _once(
    functions: Sequence[Subject],
    library: Library,
    options: Options,
    infer: bool,
    rejected: Collection[str],
    submit: Submit | None,
) -> Iterator[tuple[Subject, Attempt, Item | Problem]]:
    """Each function with what the search made of it, and the verdict."""
    if not functions:
        return
    from tachis_py.check.automatic import Checker
    from tachis_py.check.background import searches

    with ExitStack() as stack:
        attempts = stack.enter_context(searches(functions, options, infer=infer, rejected=rejected))
        ahead = [SIDES] * (infer or any(map(_has_sides, functions)))
        submit = submit or Checker(library, options, len(functions), stack, ahead).submit
        checks: deque[tuple[Subject, Attempt, Future[Item]]] = deque()
        searched = 0
        options.progress("Searching", searched, len(functions))
        for found in attempts:
            if found is not None:
                function, attempt = found
                options.progress("Searching", searched := searched + 1, len(functions))
                if not attempt.is_for_coq:
                    yield function, attempt, attempt.error or attempt.item
                else:
                    checks.append((function, attempt, submit(attempt)))
            while checks and checks[0][2].done():
                function, attempt, checked = checks.popleft()
                yield function, attempt, checked.result()
        for done, (function, attempt, checked) in enumerate(checks):
            options.progress("Checking", done, len(checks))
            yield function, attempt, checked.result()
