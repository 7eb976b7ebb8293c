from random import randint

from tachis_py import tick


def run_pharmacy(days, shelf):
    if days < 0 or shelf < 10:
        raise ValueError("need a horizon and room for ten boxes")
    ledger = {"sold": 0, "orders": 0}
    on_hand = shelf
    day = 0
    while day < days:
        day += 1
        wanted = randint(0, 4)
        handed_over = min(wanted, on_hand)
        on_hand -= handed_over
        ledger["sold"] += handed_over
        if on_hand < 5:
            tick(shelf - on_hand)
            ledger["orders"] += 1
            on_hand = shelf
    return ledger
