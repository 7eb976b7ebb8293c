"""What generated programs import."""

import functools
from dataclasses import dataclass, field

from tachis_py import tick

import settings

LIMIT = 3
STEPS = [-1, 0, 2]
LOG = [1]
total = 2


class Lost(LookupError):
    pass


@dataclass
class Bag:
    size: int = 2
    held: list = field(default_factory=list)


class Node:
    WEIGHT = 2

    def __init__(self, size, held):
        self.size, self.held = size, held

    def grow(self, by=1):
        tick(31)
        self.size += by
        self.held.append(by)
        return self.size

    @property
    def twice(self):
        tick(32)
        return 2 * self.size


class Leaf(Node):
    WEIGHT = 1

    def grow(self, by=2):
        tick(33)
        return super().grow(by - 1) + self.WEIGHT


class Guard:
    def __init__(self, held, swallows=False):
        self.held, self.swallows = held, swallows

    def __enter__(self):
        tick(34)
        self.held.append(0)
        return self.held

    def __exit__(self, *error):
        tick(35)
        self.held.append(1)
        return self.swallows


class Pile:
    def __init__(self, held):
        self.held = held

    def __len__(self):
        tick(36)
        return len(self.held)

    def __iter__(self):
        return iter(self.held[:])

    def __getitem__(self, place):
        tick(37)
        return self.held[place]


def noisy(n, /, extra=0, *, scale=1):
    tick(41)
    return n + extra * scale


def level():
    return settings.LEVEL


def bump(by=1):
    global total
    total += by
    return total


def push(items, count=1):
    for _ in range(count):
        tick(42)
        items.append(0)
    return items


def remember(item, seen=[]):
    seen.append(item)
    return seen


def spread(first=1, *rest, scale=1, **named):
    for _ in rest:
        tick(43)
    for _ in named:
        tick(44)
    return first * scale


def forward(action, *given, **named):
    return action(*given, **named)


def counter(start):
    def more(by=1):
        nonlocal start
        start += by
        return start

    return more


def repeated(times):
    def decorate(action):
        @functools.wraps(action)
        def wrapper(*given, **named):
            for _ in range(times - 1):
                action(*given, **named)
            return action(*given, **named)

        return wrapper

    return decorate


def forgiving(action):
    def wrapper(n):
        try:
            return action(n)
        except ZeroDivisionError:
            tick(45)
            return 0

    return wrapper


@repeated(2)
def doubled(items, count=1):
    return push(items, count)


@forgiving
def share(n):
    tick(46)
    return 4 // n


@functools.cache
def cached(n):
    tick(47)
    return n + 1


def countdown(n):
    while n > 0:
        tick(48)
        n -= 1
        yield n


def depth(n):
    tick(49)
    return 0 if n <= 0 else 1 + depth(n - 1)
