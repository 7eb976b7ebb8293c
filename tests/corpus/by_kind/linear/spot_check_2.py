import random

from tachis_py import tick


def spot_check(invoices: list[int]) -> int:
    picked = [amount for amount in invoices if random.random() < 0.3]
    total = 0
    for amount in picked:
        tick(5)
        total += amount
    return total
