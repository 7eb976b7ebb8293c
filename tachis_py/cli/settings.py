"""The `[tool.tachis]` table of `pyproject.toml`, which gives options their defaults."""

from pathlib import Path
from typing import Any

from tachis_py.errors import InputError

TYPES: dict[str, tuple[type, ...]] = {
    "allow-axiom": (list,),
    "backend": (str,),
    "baseline": (str,),
    "count": (str,),
    "effort": (int, float),
    "format": (str,),
    "jobs": (int,),
    "lower": (bool,),
    "model": (str,),
    "tail": (list,),
    "timeout": (int, float),
}


def read(folder: Path) -> dict[str, Any]:
    """The settings of the nearest `pyproject.toml`, by the names of their parameters."""
    files = (parent / "pyproject.toml" for parent in (folder, *folder.parents))
    file = next((file for file in files if file.is_file()), None)
    if file is None or b"tachis" not in (content := file.read_bytes()).replace(b"\0", b""):
        return {}
    if b"\0" in content:
        raise InputError(f"{file} seems to be saved as UTF-16, and TOML must be UTF-8")
    import tomllib

    try:
        table = tomllib.loads(content.decode("utf-8-sig")).get("tool", {}).get("tachis", {})
        for key, value in table.items():
            if key not in TYPES:
                raise ValueError(f"[tool.tachis] has no setting {key}; it has {', '.join(TYPES)}")
            if type(value) not in TYPES[key]:
                raise ValueError(
                    f"in [tool.tachis], {key} must be of type {TYPES[key][-1].__name__}"
                )
    except (ValueError, AttributeError) as error:
        raise InputError(f"{file}: {error}") from error
    if "baseline" in table:
        table["baseline"] = file.parent / table["baseline"]
    return {key.replace("-", "_"): value for key, value in table.items()}
