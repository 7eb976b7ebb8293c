from random import choice

from tachis_py import tick


def box_office(seats: int, callers: int) -> int:
    assert seats >= 0 and callers >= 0
    sold = 0
    for _caller in range(callers):
        if sold == seats:
            break
        answer = choice(["buy", "buy", "browse", "complain", "hang up"])
        if answer == "buy":
            tick(3)
            sold += 1
    return sold
