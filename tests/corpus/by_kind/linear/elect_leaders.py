import logging
import random

from tachis_py import tick

log = logging.getLogger(__name__)


def elect_leaders(terms: int) -> list[int]:
    leaders: list[int] = []
    for term in range(terms):
        elected = False
        while not elected:
            timeouts = [random.randrange(150, 300, 30) for _ in range(3)]
            tick(len(timeouts))
            earliest = min(timeouts)
            if timeouts.count(earliest) == 1:
                leaders.append(timeouts.index(earliest))
                elected = True
            else:
                log.debug("split vote in term %d", term)
    return leaders
