"""Decides each function: by the user's proof if there is one, else from the cache or the search."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace

from tachis_py import Model
from tachis_py.check.cache import Verdicts
from tachis_py.check.items import REJECTED, unsupported_item
from tachis_py.check.layout import Files
from tachis_py.check.selection import Selection, select
from tachis_py.frontend import Function, Subject, Unsupported
from tachis_py.options import Options
from tachis_py.prover import backends
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import discover
from tachis_py.report import Item, Problem, Report

MOST_CERTIFICATES = 3  # of one function, that Coq is asked about


def check(paths: Sequence[str], options: Options, model: Model | None = None) -> Report:
    """Decides every `@spec` in Python files or folders."""
    return _decide(select(paths, options, model=model, specs_only=True), options, infer=False)


def infer(paths: Sequence[str], options: Options, model: Model | None = None) -> Report:
    """Finds and proves a bound for every function and method."""
    return _decide(select(paths, options, model=model, specs_only=False), options, infer=True)


def _decide(selection: Selection, options: Options, *, infer: bool) -> Report:
    toolchain = discover()
    backend = backends.choose(toolchain, options.backend)
    library = Library(toolchain)
    verdicts = Verdicts(library, options, infer=infer)
    outcomes: list[Item | Problem] = list(selection.errors)
    written, fresh = list[Function](), list[Subject]()
    shard, chosen = options.shard, sorted(selection.chosen, key=lambda f: (f.file, f.line))
    if shard is not None:
        shard, chosen = shard.take(chosen, (f"{f.file.name} {f.name}" for f in chosen))
    for function in chosen:
        if isinstance(function, Unsupported) and not function.target:
            outcomes.append(unsupported_item(function))
        elif isinstance(function, Function) and not infer and _has_proof(function, selection):
            written.append(function)
        elif known := verdicts.get(function):
            outcomes.append(known)
        else:
            fresh.append(function)
    for function, outcome in _automatically(fresh, library, options, infer=infer):
        outcomes.append(outcome)
        if isinstance(outcome, Item):
            verdicts.put(function, outcome)
    if written:
        from tachis_py.check.written import check_written

        outcomes += check_written(written, selection, toolchain, options)
    items = [replace(o, seconds=round(o.seconds, 3)) for o in outcomes if isinstance(o, Item)]
    errors = [outcome for outcome in outcomes if isinstance(outcome, Problem)]
    return Report(toolchain.describe(backend.name), items, errors, shard=shard)


def _has_proof(function: Function, selection: Selection) -> bool:
    return Files.of(function).has_written_proof and selection.has_files(function)


def _automatically(
    functions: Sequence[Subject], library: Library, options: Options, *, infer: bool
) -> Iterator[tuple[Subject, Item | Problem]]:
    """Where Coq rejects a certificate, the search goes again and passes over that one."""
    rejected, failures = set[str](), dict[int, tuple[Subject, Item]]()
    for _ in range(MOST_CERTIFICATES):
        again = []
        for function, proof, outcome in _once(functions, library, options, infer, rejected):
            if proof is not None and isinstance(outcome, Item) and outcome.message == REJECTED:
                rejected.add(proof)
                failures[id(function)] = function, outcome
                again.append(function)
            elif proof is not None or id(function) not in failures:
                failures.pop(id(function), None)
                yield function, outcome
        functions = again
    yield from failures.values()


def _once(
    functions: Sequence[Subject],
    library: Library,
    options: Options,
    infer: bool,
    rejected: Collection[str],
) -> Iterator[tuple[Subject, str | None, Item | Problem]]:
    """Each function with the proof that the search found, if any, and the verdict."""
    if not functions:
        return
    from tachis_py.check.automatic import Checker
    from tachis_py.check.background import searches

    with ExitStack() as stack:
        attempts = stack.enter_context(searches(functions, options, infer=infer, rejected=rejected))
        checker = Checker(library, options, len(functions), stack)
        checks = []
        options.progress("Searching", 0, len(functions))
        for done, (function, attempt) in enumerate(attempts, 1):
            options.progress("Searching", done, len(functions))
            if attempt.proof is None:
                yield function, None, attempt.error or attempt.item
            else:
                checks.append((function, attempt.proof, checker.submit(attempt)))
        for done, (function, proof, checked) in enumerate(checks):
            options.progress("Checking", done, len(checks))
            yield function, proof, checked.result()
