"""`tachis lsp`."""

from dataclasses import replace
from pathlib import Path

import click

from tachis_py import Model
from tachis_py.cli import settings
from tachis_py.cli.parameters import COUNT, EFFORT, LOWER, MODEL, TAIL, running_coq
from tachis_py.errors import InputError
from tachis_py.options import Options
from tachis_py.progress import silent


@click.command()
@click.option("--hints/--no-hints", default=True, help="Infer a bound where there is no claim.")
@click.option("--stdio", is_flag=True, expose_value=False, hidden=True)  # Some editors pass it.
def lsp(hints: bool) -> None:
    """Serve an editor on standard input and output, by the Language Server Protocol."""
    from tachis_py.lsp.workers import Workers

    workers = Workers()  # It gets ready while the protocol's many classes are imported.
    from tachis_py.lsp.server import serve

    raise SystemExit(serve(workers, _configured, hints=hints))


def _configured(folder: Path) -> tuple[Options, Model | None]:
    """What `tachis check` would use if it were run in this folder."""
    try:
        chosen: tuple[Options, Model | None] = _settings.main(
            [], standalone_mode=False, default_map=settings.read(folder)
        )
    except click.ClickException as error:
        raise InputError(f"in [tool.tachis]: {error.format_message()}") from error
    return chosen


@click.command()
@MODEL
@COUNT
@EFFORT
@LOWER
@TAIL
@running_coq
def _settings(model: Model | None, options: Options) -> tuple[Options, Model | None]:
    return replace(options, progress=silent, jobs=max(1, options.jobs // 2)), model
