"""The subcommands."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from tachis_py.cli import display
from tachis_py.cli.simulate import simulate
from tachis_py.errors import ToolchainError
from tachis_py.options import Options
from tachis_py.prover.backends import KINDS
from tachis_py.report import FORMATS, Report


def reporting(find: Callable[..., Report]) -> Callable[..., None]:
    """Gives a command the options that all reports share, and shows the one that it returns."""

    @click.option("--format", type=click.Choice(FORMATS), default="text", show_default=True)
    @click.option(
        "--timeout",
        type=click.FloatRange(0, 1e6, min_open=True),
        default=Options.timeout,
        show_default=True,
        metavar="SECONDS",
        help="The time that one item may take.",
    )
    @click.option("--jobs", "-j", type=click.IntRange(1), metavar="N", help="Processes at once.")
    @click.option("--backend", type=click.Choice(["auto", *KINDS]), default="auto")
    @click.option("--allow-axiom", multiple=True, metavar="FULL.NAME", help="Trust one more axiom.")
    @wraps(find)
    def command(
        format: str,
        timeout: float,
        jobs: int | None,
        backend: str,
        allow_axiom: tuple[str, ...],
        **arguments: Any,
    ) -> None:
        with display.progress() as progress:
            jobs = jobs or Options().jobs
            options = Options(timeout, jobs, backend, frozenset(allow_axiom), progress)
            report = find(options=options, **arguments)
        display.show(report, format)
        click.get_current_context().exit(report.exit_code)

    return command


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@reporting
def status(folder: Path, options: Options) -> Report:
    """Build a Coq project and say which of its lemmas hold."""
    from tachis_py.status.run import status

    return status(folder, options)


@click.command()
def doctor() -> None:
    """Say which toolchain was found, and what is missing."""
    from tachis_py.cli.doctor import parts
    from tachis_py.prover.toolchain import INSTALL, discover

    found = list(parts(discover()))
    click.echo("\n".join(map(str, found)))
    if missing := [part.name for part in found if part.required and part.found is None]:
        raise ToolchainError(f"Missing: {', '.join(missing)}.\n{INSTALL}")


ALL = (status, simulate, doctor)
