import random

from tachis_py import tick


def _order(limit):
    tick(1)
    wanted = random.randint(1, 5)
    return min(wanted, limit), wanted > 3


def sell_out(stock):
    if stock < 1:
        return []
    sold, express = _order(stock)
    if express:
        tick(2 * sold)
    return [sold] + sell_out(stock - sold)
