"""Counts what was not proved by its cause. `docs/guide.md` says what to do about each."""

import re
from collections import defaultdict

from tachis_py.report.model import Item, Report
from tachis_py.report.text import printable

MOST_ROWS = 15
# For an item that is open, the first whose pattern is in the first line of its message.
OPEN_CAUSES = {
    "a loop depends on an unknown value": r"which is unknown",
    "no bound was found for a loop": r"found no potential",
    "no bound was found for a recursion": r"found no way to .* of this recursion",
    "an exception may escape": r"could not rule out",
    "the result may not meet `ensures`": r"the result meets `ensures`",
    "the cost depends on the items of a container": r"data that the search does not track",
    "the search reached a limit": r"too (many|large|high)|used up its budget",
    "your code goes where it is not followed": r"not followed",
    "a draw cannot be counted": r"\bdraws?\b",
}
OTHER = "something else, which its message says"


def cause(item: Item) -> str:
    first = (item.message or "").partition("\n")[0]
    if item.status == "open":
        return next((c for c, pattern in OPEN_CAUSES.items() if re.search(pattern, first)), OTHER)
    if item.status == "unsupported" and (named := re.search(r": (.*?),? is not supported", first)):
        # A keyword is the cause itself, but a name of the user's is only one case of it.
        general = re.sub(r"^(the \w+ )?`[^`]*`(?=, which)", "a name", named[1])
        return re.sub(r" in `[^`]*`| \(.*\)|, as at .*", "", general)
    return "it ran past --timeout" if item.status == "timeout" else OTHER


def summary(report: Report) -> str:
    """A row for each cause, the commonest first, with one place where it occurs."""
    places: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for item in report.items:
        if item.status != "proved":
            places[item.status, cause(item)].append(item.place)
    for error in report.errors:
        newer = re.search(r"needs Python [\d.]*\d", error.message)
        why = f"the file {newer[0]}" if newer else "the file or a claim in it cannot be read"
        places["error", why].append(f"{error.file}:{error.line}")
    ranked = sorted(places.items(), key=lambda row: (-len(row[1]), row[0]))
    rows = [f"{len(at):>6}  {status:<13}{why} (first at {at[0]})" for (status, why), at in ranked]
    if rest := sum(len(at) for _, at in ranked[MOST_ROWS:]):
        rows[MOST_ROWS:] = [f"{rest:>6}  {'':<13}other causes"]
    return printable("".join(f"{row}\n" for row in rows))
