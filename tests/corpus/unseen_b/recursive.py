"""Recursive functions, and functions that use what a callee returns."""

from random import choice, randint, random

from tachis_py import tick


def thin(xs):
    if not xs:
        return []
    tick(1)
    rest = thin(xs[1:])
    if random() < 0.3:
        tick(4)
        return [xs[0]] + rest
    return rest


def forward():
    tick(2)
    for _ in range(choice([0, 0, 0, 1, 2])):
        forward()


def _knock(tries, wait):
    tick(wait)
    if tries <= 1 or random() < 0.75:
        return wait
    return _knock(tries - 1, wait + 1)


def connect(hosts):
    return [_knock(5, 1) for _ in hosts]


def _survivors(n):
    if n <= 0:
        return 0
    return _survivors(n - 1) + (1 if random() < 0.6 else 0)


def interviews(applicants):
    second = _survivors(applicants)
    tick(2 * second)
    final = _survivors(second)
    tick(5 * final)
    return final


def critical_tree(depth):
    tick(1)
    if depth <= 0:
        return 1
    size = 1
    if randint(0, 1):
        size += critical_tree(depth - 1)
    if randint(0, 1):
        size += critical_tree(depth - 1)
    return size


def _operand(budget):
    tick(1)
    if random() < 0.5:
        return _operand(budget)
    return emit(budget - 2)


def emit(budget):
    if budget < 1:
        return budget
    tick(1)
    return emit(budget - 1) if randint(1, 3) == 1 else _operand(budget)


def unwind(frames):
    assert frames >= 0

    def pop(k):
        if k == 0:
            return
        tick(randint(0, k))
        pop(k - 1)

    pop(frames)
