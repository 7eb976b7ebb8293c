"""Tells a syntax error that a later Python would accept, by the look of its line."""

import re
import sys

_HEAD = r"\s*(async\s+def|def|class|type)\s+\w+\s*\["
# The newest first, since a line may have several.
_SYNTAX = (
    ((3, 14), "a template string", r"""(^|[\s=(\[{,+:])r?tr?["']"""),
    ((3, 14), "`except` with no parentheses", r"^\s*except\*?\s+[\w.]+(\s*,\s*[\w.]+)+\s*:"),
    ((3, 13), "a default for a type parameter", rf"^{_HEAD}[^\]]*="),
    ((3, 12), "a type parameter", rf"^{_HEAD}"),
    ((3, 12), "a `type` statement", r"^\s*type\s+\w+\s*="),
    ((3, 12), "an f-string with its own quotes, a backslash or a line break between its braces",
     r"""(?i)\br?fr?(["'])(?:(?!\1).)*\{(?:(?!\1)[^}])*(\1.*\}|\\|$)"""),
)  # fmt: skip


def advice(error: SyntaxError) -> str:
    """What to add to the error's message: nothing, unless a later Python may read the line."""
    for release, what, pattern in _SYNTAX:
        if release > sys.version_info[:2] and re.search(pattern, error.text or ""):
            version = "{}.{}".format(*release)
            return (
                f". This looks like {what}, which needs Python {version}. tachis reads what the "
                f"Python that runs it reads, so install it under Python {version} or later"
            )
    return ""
