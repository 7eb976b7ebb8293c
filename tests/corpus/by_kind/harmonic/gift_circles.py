from random import sample

from tachis_py import tick


def gift_circles(guests: int) -> int:
    """Names are drawn from a hat, and each closed circle of givers needs its own table."""
    assert guests >= 1
    gives_to = sample(range(guests), guests)
    seated = set()
    tables = 0
    for guest in range(guests):
        if guest in seated:
            continue
        tick(3)
        tables += 1
        while guest not in seated:
            seated.add(guest)
            guest = gives_to[guest]
    return tables
