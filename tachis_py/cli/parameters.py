"""The arguments and options that commands share."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Any, get_args

import click

from tachis_py import Model
from tachis_py.cli import display
from tachis_py.options import Options
from tachis_py.prover.backends import KINDS
from tachis_py.report import FORMATS, Report, Shard
from tachis_py.report.json import load


def _shard(context: click.Context, parameter: click.Parameter, text: str | None) -> Shard | None:
    if text is None:
        return None
    parts = re.fullmatch(r"(\d{1,6})/(\d{1,6})", text)
    if parts is None or not 1 <= int(parts[1]) <= int(parts[2]):
        raise click.BadParameter("write K/N, with K from 1 to N")
    return Shard(int(parts[1]), int(parts[2]))


def _dotted(context: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
    if name is not None and not all(map(str.isidentifier, name.split("."))):
        raise click.BadParameter("write it as the code does, such as `link.send`")
    return name


def _chances(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> tuple[Fraction, ...]:
    plain = r"\d{1,30}/[1-9]\d{0,30}|\d{0,9}\.?\d{1,30}(e-\d\d?)?"
    chances = [Fraction(text) if re.fullmatch(plain, text) else Fraction(0) for text in texts]
    if not all(0 < chance < 1 for chance in chances):
        raise click.BadParameter("write a chance between 0 and 1, such as 0.001")
    return tuple(sorted(set(chances), reverse=True))


def _baseline(
    context: click.Context, parameter: click.Parameter, file: Path | None
) -> Report | None:
    from tachis_py.report.join import join

    return None if file is None else join([load(file)])


PATHS = click.argument("paths", metavar="PATH...", nargs=-1, required=True)
MODEL = click.option(
    "--model", type=click.Choice(get_args(Model)), help="The cost model where a spec names none."
)
COUNT = click.option(
    "--count", metavar="NAME", callback=_dotted, help="Count the calls written with this name."
)
EFFORT = click.option(
    "--effort",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=Options.effort,
    show_default=True,
    metavar="TIMES",
    help="Multiplies the work that the search may do for a function.",
)
LOWER = click.option("--lower", is_flag=True, help="Infer a lower bound too.")
TAIL = click.option(
    "--tail",
    multiple=True,
    metavar="CHANCE",
    callback=_chances,
    help="Infer a cost that a run exceeds with at most this chance.",
)
STAGES = click.option(
    "--stages", is_flag=True, help="First print each stage of the search, on standard error."
)
SHARD = click.option("--shard", metavar="K/N", callback=_shard, help="Do only this part of N.")
BASELINE = click.option(
    "--baseline",
    metavar="REPORT.json",
    type=click.Path(path_type=Path),
    callback=_baseline,
    help="Compare with this report, and fail only on what got worse.",
)


def running_coq(command: Callable[..., Any]) -> Callable[..., Any]:
    """Gathers the options of a command that runs Coq into its parameter `options`."""

    @click.option(
        "--timeout",
        type=click.FloatRange(0, 1e6, min_open=True),
        default=Options.timeout,
        show_default=True,
        metavar="SECONDS",
        help="The time that one item may take.",
    )
    @click.option(
        "--jobs",
        "-j",
        type=click.IntRange(1),
        default=Options().jobs,
        metavar="N",
        help="Processes at once.  [default: one a core]",
    )
    @click.option("--backend", type=click.Choice(["auto", *KINDS]), default="auto")
    @click.option("--allow-axiom", multiple=True, metavar="FULL.NAME", help="Trust one more axiom.")
    @wraps(command)
    def gather(
        timeout: float,
        jobs: int,
        backend: str,
        allow_axiom: tuple[str, ...],
        shard: Shard | None = None,
        effort: float = Options.effort,
        count: str | None = None,
        lower: bool = False,
        tail: tuple[Fraction, ...] = (),
        **arguments: Any,
    ) -> Any:
        with display.progress() as progress:
            axioms = frozenset(allow_axiom)
            options = Options(timeout, jobs, backend, axioms, progress, shard, effort, count)
            return command(options=replace(options, lower=lower, tails=tail), **arguments)

    return gather


def reporting(command: Callable[..., Report]) -> Callable[..., None]:
    """Prints the report that a command returns, and exits with its code."""

    @click.option("--format", type=click.Choice(FORMATS), default="text", show_default=True)
    @BASELINE
    @wraps(command)
    def show(format: str, baseline: Report | None, **arguments: Any) -> None:
        display.output().format = format
        report = command(**arguments)
        if baseline is not None:
            from tachis_py.report.baseline import compare

            report = compare(report, baseline)
        display.output().report(report)
        raise SystemExit(report.exit_code)

    return show
