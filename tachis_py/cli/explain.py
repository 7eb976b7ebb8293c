"""`tachis explain`."""

from dataclasses import replace

import click

from tachis_py import Model
from tachis_py.cli import display
from tachis_py.cli.parameters import COUNT, EFFORT, MODEL, running_coq
from tachis_py.errors import InputError
from tachis_py.options import Options
from tachis_py.report import text


@click.command()
@click.argument("target", metavar="FILE::FUNCTION")
@MODEL
@COUNT
@EFFORT
@running_coq
def explain(target: str, model: Model | None, options: Options) -> None:
    """Print a function with the invariant and the remaining cost at each loop."""
    from tachis_py.check.run import check, infer
    from tachis_py.check.selection import select
    from tachis_py.explain.listing import listing
    from tachis_py.frontend.source import opened
    from tachis_py.writing.text import Text

    if not all(target.rpartition("::")):
        raise InputError(f"{target}: name one function, as in FILE::FUNCTION")
    has_spec = select([target], options, model=model, specs_only=False).chosen[-1].has_spec
    function = select([target], options, model=model, specs_only=has_spec).chosen[-1]
    report = (check if has_spec else infer)([target], options, model)
    report = replace(report, items=[item for item in report.items if item.line == function.line])
    if not report.items:
        raise InputError("\n".join(map(str, report.errors)))
    source = listing(function, Text(opened(function.file).data), options)
    display.output().clear()
    display.output().item(report.items[0])
    click.echo(text.printable(f"\n{source}").encode(errors="backslashreplace"))
    raise SystemExit(report.exit_code)
