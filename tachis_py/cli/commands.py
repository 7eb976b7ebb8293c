"""The subcommands."""

from dataclasses import replace
from pathlib import Path

import click

from tachis_py import Model
from tachis_py.cli.explain import explain
from tachis_py.cli.first_look import as_a_first_look
from tachis_py.cli.lsp import lsp
from tachis_py.cli.parameters import (
    BASELINE,
    COUNT,
    EFFORT,
    LOWER,
    MODEL,
    PATHS,
    SHARD,
    STAGES,
    TAIL,
    reporting,
    running_coq,
)
from tachis_py.cli.simulate import simulate
from tachis_py.errors import ToolchainError
from tachis_py.options import Options
from tachis_py.report import Report
from tachis_py.report.text import printable

LOAD_PATH = "A load path, as for coqc, where there is no project file."


@click.command()
@PATHS
@MODEL
@COUNT
@EFFORT
@STAGES
@SHARD
@reporting
@running_coq
def check(paths: tuple[str, ...], model: Model | None, stages: bool, options: Options) -> Report:
    """Prove or refute every @spec in files, folders or FILE::FUNCTION."""
    from tachis_py.check.run import check

    if stages:
        _print_stages(paths, options, model, infer=False)
    return check(paths, options, model)


@click.command()
@PATHS
@MODEL
@COUNT
@LOWER
@TAIL
@EFFORT
@STAGES
@SHARD
@reporting
@running_coq
@as_a_first_look
def infer(paths: tuple[str, ...], model: Model | None, stages: bool, options: Options) -> Report:
    """Find and prove a bound for every function, annotated or not."""
    from tachis_py.check.run import infer

    if stages:
        _print_stages(paths, options, model, infer=True)
    return infer(paths, options, model)


@click.command()
@PATHS
@MODEL
@EFFORT
@running_coq
def gen(paths: tuple[str, ...], model: Model | None, options: Options) -> None:
    """Write each file's Coq project beside it, with skeletons to finish."""
    from tachis_py.check.generate import generate

    result = generate(paths, options, model)
    for item in result.items:
        click.echo(printable(f"{item.proof}  {item.message}"))
    for error in result.errors:
        click.echo(printable(str(error)), err=True)
    raise SystemExit(replace(result, items=[]).exit_code)


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("-Q", "q", nargs=2, multiple=True, metavar="DIR NAME", help=LOAD_PATH)
@click.option("-R", "r", nargs=2, multiple=True, metavar="DIR NAME", help=LOAD_PATH)
@SHARD
@reporting
@running_coq
def status(
    folder: Path, q: list[tuple[str, str]], r: list[tuple[str, str]], options: Options
) -> Report:
    """Build a Coq project and say which of its lemmas hold."""
    from tachis_py.prover.flags import Flags
    from tachis_py.status.run import status

    words = [w for option, pairs in (("-Q", q), ("-R", r)) for p in pairs for w in (option, *p)]
    return status(folder, options, Flags.parse(words, Path.cwd()).load_paths)


@click.command()
@click.argument("files", metavar="REPORT.json...", nargs=-1, required=True, type=Path)
@reporting
def report(files: tuple[Path, ...]) -> Report:
    """Join saved reports or shards, and print them in any format."""
    from tachis_py.report.join import join
    from tachis_py.report.json import load

    return join([load(file) for file in files])


@click.command()
@PATHS
@click.option("--output", "-o", required=True, metavar="DIR", type=Path, help="Where to write.")
@click.option("--simulate", is_flag=True, help="Run each function, and plot its measured cost.")
@MODEL
@COUNT
@LOWER
@TAIL
@EFFORT
@BASELINE
@running_coq
def dashboard(
    paths: tuple[str, ...],
    output: Path,
    simulate: bool,
    model: Model | None,
    baseline: Report | None,
    options: Options,
) -> None:
    """Write a static site from Python files, Coq projects or saved reports."""
    from tachis_py.dashboard.gather import gather
    from tachis_py.dashboard.output import write
    from tachis_py.dashboard.site import pages
    from tachis_py.dashboard.studies import catalogues, is_catalogue
    from tachis_py.report.baseline import compare

    listed = catalogues(paths)
    found = gather([path for path in paths if not is_catalogue(path)], options, model)
    found = found if baseline is None else compare(found, baseline)
    write(output, pages(found, simulate=simulate, progress=options.progress, catalogues=listed))
    click.echo(f"{output / 'index.html'}: {found.summary}")


@click.command()
def doctor() -> None:
    """Say which toolchain was found, and what is missing."""
    from tachis_py.cli.doctor import parts, unsupported
    from tachis_py.prover.toolchain import INSTALL, discover

    found = list(parts(toolchain := discover()))
    click.echo("\n".join(map(str, found)))
    if missing := [part.name for part in found if part.required and part.found is None]:
        raise ToolchainError(f"Missing: {', '.join(missing)}.\n{INSTALL}")
    if reason := unsupported(toolchain):
        raise ToolchainError(reason)


def _print_stages(
    paths: tuple[str, ...], options: Options, model: Model | None, *, infer: bool
) -> None:
    from tachis_py.check.stages import stages

    for text in stages(paths, options, model, infer=infer):
        click.echo(printable(text), err=True)


ALL = (check, infer, explain, gen, simulate, lsp, status, report, dashboard, doctor)
