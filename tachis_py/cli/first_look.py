"""What `infer` does around the inference: choosing functions, and writing the claims."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from tachis_py import Model
from tachis_py.cli import display
from tachis_py.errors import InputError
from tachis_py.locations import shown
from tachis_py.options import Options
from tachis_py.report import Problem, Report

OFFER = "tachis: analysing every function; --only-random keeps to those that draw random numbers"


def as_a_first_look(command: Callable[..., Report]) -> Callable[..., Report]:
    @click.option("--only-random", is_flag=True, help="Keep to functions that draw random numbers.")
    @click.option("--write", is_flag=True, help="Add each proved claim to the source.")
    @click.option(
        "--diff", is_flag=True, help="Print what --write would change, and change nothing."
    )
    @wraps(command)
    def run(
        paths: tuple[str, ...],
        only_random: bool,
        write: bool,
        diff: bool,
        options: Options,
        **arguments: Any,
    ) -> Report:
        output = display.output()
        output.aside, output.by_cause = diff, any(Path(path).is_dir() for path in paths)
        if only_random:
            paths = _drawing(paths, options)
        elif output.by_cause and output.format == "text":
            click.echo(OFFER, err=True)
        report = command(paths=paths, options=replace(options, listener=output.item), **arguments)
        return _with_claims(report, options, arguments["model"], diff) if write or diff else report

    return run


def _drawing(paths: tuple[str, ...], options: Options) -> tuple[str, ...]:
    from tachis_py.check.drawing import drawing

    if found := drawing(paths, options):
        return tuple(found)
    raise InputError(f"nothing to check: no function in {', '.join(paths)} draws random numbers")


def _with_claims(report: Report, options: Options, model: Model | None, diff: bool) -> Report:
    """Adds them to the files or prints the change, and says so in the report."""
    from tachis_py.writing.files import difference, replace_file
    from tachis_py.writing.run import drafts

    found, notes = drafts(report, options, model)
    errors = []
    display.output().clear()
    for file, draft in found.items():
        claims = f"{len(draft.forms)} claim{'s' * (len(draft.forms) > 1)} to {shown(file)}"
        if diff:
            click.echo(difference(file, draft.text.data, draft.content), nl=False)
            notes.append(f"--write would add {claims}")
            continue
        try:
            replace_file(file, draft.text.data, draft.content)
            notes.append(f"added {claims}")
        except OSError as error:
            message = f"left as it is: {error.strerror or error}"
            errors.append(Problem(shown(file), 1, message, bad_input=True))
    notes += ["there is no claim to add"] * (not found)
    return replace(report, notes=report.notes + notes, errors=report.errors + errors)
