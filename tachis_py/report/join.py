"""Joins reports into one."""

from collections import defaultdict
from collections.abc import Sequence

from tachis_py.errors import InputError
from tachis_py.report.model import Report


def join(reports: Sequence[Report]) -> Report:
    """A missing shard is an error, since the report would otherwise look better than it is."""
    numbers = defaultdict(list)
    for report in reports:
        if report.shard:
            numbers[report.shard.work, report.shard.count].append(report.shard.number)
    for (_, count), present in numbers.items():
        for number in range(1, count + 1):
            if present.count(number) != 1:
                fault = "is given more than once" if number in present else "is missing"
                hint = " (or was made from other sources)" * (
                    number not in present and len(numbers) > 1
                )
                raise InputError(f"shard {number}/{count} {fault}{hint}")
    notes = [note for report in reports for note in report.notes]
    if any(report.toolchain != reports[0].toolchain for report in reports):
        notes.append("These reports were made with different toolchains; the first is given.")
    return Report(
        reports[0].toolchain,
        [item for report in reports for item in report.items],
        list(dict.fromkeys(error for report in reports for error in report.errors)),
        list(dict.fromkeys(notes)),
    )
