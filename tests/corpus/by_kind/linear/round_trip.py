from random import randint

from tachis_py import tick


def round_trip(distance):
    if distance <= 0:
        raise ValueError("nowhere to go")
    pos = 0
    outbound = True
    while outbound or pos > 0:
        tick(1)
        if outbound:
            pos += randint(0, 1)
            outbound = pos < distance
        else:
            pos -= randint(1, 3)
