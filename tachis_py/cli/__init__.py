"""The `tachis` command. Each subcommand imports what it needs only when it runs."""

from pathlib import Path
from typing import Any

import click

from tachis_py.cli import commands, settings
from tachis_py.errors import InputError, TachisError
from tachis_py.interpreter import collect_seldom
from tachis_py.report.text import printable

INTERRUPTED = 130


class Tachis(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """Turns what a user can mend into one message and an exit code."""
        try:
            return super().invoke(ctx)
        except TachisError as error:
            message, code = str(error), error.exit_code
        except BrokenPipeError:
            raise
        except OSError as error:
            message, code = str(error), InputError.exit_code
        except KeyboardInterrupt:
            message, code = "interrupted", INTERRUPTED
        click.echo(printable(f"tachis: {message}"), err=True)
        raise SystemExit(code)


@click.group(cls=Tachis, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tachis-py")
@click.pass_context
def main(context: click.Context) -> None:
    """Expected-cost theorems about Python functions, checked by Coq."""
    # The options of `simulate` have other meanings, and `lsp` reads the settings of each file.
    if (name := context.invoked_subcommand) not in ("simulate", "lsp"):
        context.default_map = {str(name): settings.read(Path.cwd())}
        collect_seldom()


for command in commands.ALL:
    main.add_command(command)
