"""`tachis simulate`."""

from fractions import Fraction
from pathlib import Path
from typing import get_args

import click

from tachis_py import Model
from tachis_py.cli import display, parameters
from tachis_py.errors import InputError


@click.command()
@click.argument("target", metavar="FILE::FUNCTION")
@click.argument("inputs", metavar="[NAME=VALUE]...", nargs=-1)
@click.option("--runs", type=click.IntRange(2), default=10_000, show_default=True)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--model", type=click.Choice(get_args(Model)), help="Instead of the function's own.")
@parameters.COUNT
@parameters.LOWER
@parameters.TAIL
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=1_000_000,
    show_default=True,
    help="Cut a run off after so many calls and loop iterations.",
)
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="Cut a run off after so long.",
)
def simulate(
    target: str,
    inputs: tuple[str, ...],
    runs: int,
    seed: int,
    model: Model | None,
    count: str | None,
    lower: bool,
    tail: tuple[Fraction, ...],
    limit: int,
    timeout: float,
) -> None:
    """Run a function under CPython, and show its measured cost beside its bound.

    Each VALUE is a Python expression. Unlike the other commands, this one runs your code.
    """
    from tachis_py.search import Wanted
    from tachis_py.simulate import run, text

    file, _, name = target.rpartition("::")
    if not file or not name:
        raise InputError(f"{target}: name one function, as in FILE::FUNCTION")
    values = {}
    for given in inputs:
        parameter, _, values[parameter] = given.partition("=")
        if not values[parameter]:
            raise InputError(f"{given}: write each input as NAME=VALUE")
    with display.progress() as progress:
        settings = run.Settings(
            runs, seed, limit, timeout, model, infer=True, count=count, wanted=Wanted(lower, tail)
        )
        simulation = run.simulate(Path(file), name, values, settings, progress)
    click.echo(text.render(simulation).encode(errors="backslashreplace"), nl=False)
