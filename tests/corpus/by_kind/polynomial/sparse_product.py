from random import randrange

from tachis_py import tick


def sparse_product(n, m, k):
    assert n >= 0 and m >= 0 and k >= 0
    for _i in range(n):
        for _j in range(m):
            if randrange(4):
                continue
            for _c in range(k):
                tick(1)
