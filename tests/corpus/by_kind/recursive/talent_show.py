import random

from tachis_py import tick


def _audition(candidates, round_number=1):
    if len(candidates) == 0:
        return round_number
    tick(len(candidates))
    called_back = [c for c in candidates if random.randrange(3) != 0]
    return _audition(called_back, round_number=round_number + 1)


def talent_show(singers, dancers):
    return max(_audition(singers), _audition(dancers))
