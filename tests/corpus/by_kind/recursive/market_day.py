from random import randrange as below

from tachis_py import tick


def _haggle(offers=0):
    tick(1)
    offers += 1
    if below(3) == 0:
        return True, offers
    if below(4) == 0:
        return False, offers
    return _haggle(offers)


def _write_up(offers):
    if offers == 0:
        return
    tick(2)
    _write_up(offers - 1)


def market_day(stalls: int) -> int:
    if stalls < 0:
        raise ValueError("stalls")
    deals = 0
    for _ in range(stalls):
        agreed, offers = _haggle()
        if agreed:
            deals += 1
            _write_up(offers)
    return deals
