"""Makes one report from paths of any kind."""

from collections.abc import Sequence
from pathlib import Path

from tachis_py import Model, frontend
from tachis_py.check.layout import proofs_folder
from tachis_py.check.run import check, infer
from tachis_py.check.selection import python_files
from tachis_py.errors import InputError
from tachis_py.options import Options
from tachis_py.report import Report
from tachis_py.report.join import join
from tachis_py.report.json import load
from tachis_py.status.files import coq_files
from tachis_py.status.run import status


def gather(paths: Sequence[str], options: Options, model: Model | None) -> Report:
    """Python is checked where it has claims, else inferred. A folder may hold Coq as well."""
    reports, claimed, unclaimed = [], [], []
    for argument in paths:
        path = Path(argument)
        if path.suffix == ".json":
            reports.append(load(path))
        elif path.suffix == ".v":
            reports.append(status(path, options))
        elif path.is_dir():
            python = python_files(path.resolve())
            of_python = set(map(proofs_folder, python))
            has_coq = any(of_python.isdisjoint(file.parents) for file in coq_files(path.resolve()))
            if has_coq:
                reports.append(status(path, options))
            if any(map(_has_claims, python)):
                claimed.append(argument)
            elif not has_coq:
                unclaimed.append(argument)
        else:
            (unclaimed if path.is_file() and not _has_claims(path) else claimed).append(argument)
    for run, arguments in ((check, claimed), (infer, unclaimed)):
        if arguments:
            reports.append(run(arguments, options, model))
    if not reports:
        raise InputError("nothing to show: name a report, or what to check")
    return join(reports)


def _has_claims(file: Path) -> bool:
    try:
        module = frontend.read(file, specs_only=True)
    except InputError:
        return False
    return bool(module.items or module.errors)
