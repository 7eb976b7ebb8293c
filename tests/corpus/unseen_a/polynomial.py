"""Polynomial expected costs."""

import random
from random import randint, randrange

from tachis_py import tick


def random_graph(n):
    edges = []
    for u in range(n):
        for v in range(u + 1, n):
            if random.random() < 0.3:
                tick(2)
                edges.append((u, v))
    return edges


def paint_wall(width, height):
    if width < 0 or height < 0:
        raise ValueError("negative size")
    for _row in range(height):
        col = 0
        while col < width:
            tick(1)
            if randrange(6) == 0:
                tick(2)
                continue
            col += 1


def scatter(items):
    out = []
    for x in items:
        pos = randint(0, len(out))
        tick(len(out) - pos)
        out.insert(pos, x)
    return out


def sparse_product(n, m, k):
    assert n >= 0 and m >= 0 and k >= 0
    for _i in range(n):
        for _j in range(m):
            if randrange(4):
                continue
            for _c in range(k):
                tick(1)


def snowball(days):
    size = 0
    day = 0
    while day < days:
        size += randint(0, 3)
        tick(size)
        day += 1
    return size


def tug_of_war(rope):
    assert rope > 0
    flag = 0
    while True:
        if abs(flag) >= rope:
            return flag > 0
        tick(1)
        flag += randint(0, 1) - randint(0, 1)


def handshakes(invited):
    guests = sum(randint(0, 1) for _ in range(invited))
    for i in range(guests):
        for _ in range(i):
            tick(1)


def crack_lock(dials, digits):
    assert dials >= 0
    assert digits >= 1
    for _ in range(dials):
        secret = randrange(digits)
        for guess in range(digits):
            tick(1)
            if guess == secret:
                break


def shrink_square(side):
    while side > 0:
        tick(side * side)
        if random.random() < 0.6:
            side -= 1
