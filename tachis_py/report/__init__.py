"""The one result of every command, and its renderings."""

from importlib import import_module

from tachis_py.report.model import Change, Item, Problem, Report, Shard, ShortForm, Status

__all__ = [
    "FORMATS",
    "Change",
    "Item",
    "Problem",
    "Report",
    "Shard",
    "ShortForm",
    "Status",
    "render",
]

FORMATS = ("text", "json", "junit", "sarif", "github", "markdown")


def render(report: Report, format: str) -> str:
    """Each format is the `render` of the module with its name."""
    text: str = import_module(f"{__name__}.{format}").render(report)
    return text
