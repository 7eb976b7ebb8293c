import random as r

from tachis_py import tick


def expression():
    tick(1)
    kind = r.randrange(10)
    if kind < 6:
        return r.randint(0, 9)
    if kind < 8:
        return -expression()
    return expression() + expression()
