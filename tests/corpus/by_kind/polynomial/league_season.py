import itertools
from collections import Counter
from random import randint
from typing import NamedTuple

from tachis_py import tick


class _Result(NamedTuple):
    home: int
    away: int


def _play() -> _Result:
    tick(1)
    return _Result(home=randint(0, 3), away=randint(0, 3))


def league_season(teams: list[int]) -> Counter:
    """Everyone meets everyone once, and drawn matches are replayed."""
    wins = Counter()
    for host, guest in itertools.combinations(teams, 2):
        result = _play()
        while result.home == result.away:
            result = _play()
        wins[host if result.home > result.away else guest] += 1
    return wins
