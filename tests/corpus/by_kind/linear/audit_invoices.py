import random
from random import randint

from tachis_py import tick


def audit_invoices(invoices: list[int]) -> dict[int, int]:
    tick(len(invoices))
    flagged = [invoice for invoice in invoices if random.random() < 0.25]
    hours_spent = {}
    for case, _invoice in enumerate(flagged, start=1):
        hours = sum(randint(1, 3) for _ in range(2))
        tick(hours)
        hours_spent[case] = hours
    return hours_spent
