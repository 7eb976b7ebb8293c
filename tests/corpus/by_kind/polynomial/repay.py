import random as rand

from tachis_py import tick


def repay(debt, fee):
    assert debt >= 0 and fee >= 0
    while debt:
        tick(debt + fee)
        paid = rand.randint(0, 2)
        debt = max(debt - paid, 0)
