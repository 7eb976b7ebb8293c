"""The case studies that a project lists in `studies.toml`, for its dashboard's front page."""

import os
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tachis_py.errors import InputError
from tachis_py.report import Item, Report

FILE = "studies.toml"


@dataclass(frozen=True)
class Study:
    """`theorem` is a lemma's full name, and `python` is `FILE::FUNCTION` from the list's folder."""

    name: str
    section: str
    says: str
    theorem: str
    python: str = ""


@dataclass(frozen=True)
class Catalogue:
    """`source` is the paper or the book that the sections are of."""

    folder: Path
    source: str
    studies: list[Study]

    def rows(self, report: Report) -> list[tuple[Study, Item | None, Item | None]]:
        """Each study with its lemma and its function, where the report has them."""
        lemmas = {item.name: item for item in report.items if item.kind == "lemma"}
        functions = {
            f"{os.path.abspath(item.file)}::{item.name}": item
            for item in report.items
            if item.kind == "function"
        }
        twins = (os.path.abspath(self.folder / study.python) for study in self.studies)
        return [
            (study, lemmas.get(study.theorem), functions.get(twin))
            for study, twin in zip(self.studies, twins, strict=True)
        ]


def catalogues(paths: Sequence[str]) -> list[Catalogue]:
    """Those that are named, and those that are directly in a folder that is."""
    named = (Path(path) for path in paths if is_catalogue(path))
    inside = (file for path in paths if (file := Path(path, FILE)).is_file())
    return [_read(file) for file in dict.fromkeys([*named, *inside])]


def is_catalogue(path: str) -> bool:
    return path.endswith(".toml")


def _read(file: Path) -> Catalogue:
    try:
        table = tomllib.loads(file.read_text("utf-8-sig"))
        studies = [Study(**{k: str(v) for k, v in each.items()}) for each in table["study"]]
    except ValueError as error:
        raise InputError(f"{file}: {error}") from error
    except (AttributeError, KeyError, TypeError) as error:
        wanted = "a name, a section, what it says and a theorem, and may have its python"
        raise InputError(f"{file}: each [[study]] has {wanted}") from error
    return Catalogue(file.parent, str(table.get("source", "")), studies)
