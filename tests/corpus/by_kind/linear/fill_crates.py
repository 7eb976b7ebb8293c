from random import choice

from tachis_py import tick


def fill_crates(days: int) -> int:
    assert days >= 0
    loose = shipped = 0
    for _day in range(days):
        crates, loose = divmod(loose + choice([0, 3, 4, 9]), 6)
        for _crate in range(crates):
            tick(2)
            shipped += 1
    return shipped
