"""A sibling that `corners.py` imports."""

SIZE = 3 * 4


class Failure(ValueError):
    """One of the user's own exceptions."""


class Stack:
    def __init__(self):
        self.items = []

    def push(self, item):
        self.items.append(item)
        return self

    @property
    def top(self):
        return self.items[-1]


def countdown(n):
    if n < 0:
        raise Failure(n)
    return [n, *countdown(n - 1)] if n else []
