"""From Python source to RandML programs and their claims. This stage is trusted."""

from tachis_py.frontend.items import (
    Claim,
    Function,
    Module,
    Parameter,
    SourceError,
    Subject,
    Unsupported,
)
from tachis_py.frontend.reader import read

__all__ = [
    "Claim",
    "Function",
    "Module",
    "Parameter",
    "SourceError",
    "Subject",
    "Unsupported",
    "read",
]
