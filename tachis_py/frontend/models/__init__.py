"""What library functions do to costs, sizes and integers, in one file for each module.

A model is a function with the name and the parameters of the real one. It is translated as the
user's code is, but its own loops and calls are free. A function that is named `unknown` only reads
its arguments. One that has no model is outside code. The containers of `collections`
belong to the translation itself. These files are read, and never imported.
"""

from pathlib import Path

from tachis_py.frontend.project import Project

USER_MODELS = "tachis_models"


def model_folders(project: Project) -> list[Path]:
    """The user's own, from the nearest."""
    folders = (parent / USER_MODELS for parent in project.main.path.absolute().parents)
    return [folder for folder in folders if folder.is_dir()]


def drew(count: int) -> None:
    """Stands for so many samples, from ranges that are not known."""


def same_size(value: object) -> object:
    """Stands for a new container like this one, with any items, or else for any value."""
    return value


def some_item(container: object) -> object:
    """Stands for any one of its items."""
    return container
