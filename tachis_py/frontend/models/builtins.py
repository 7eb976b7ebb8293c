"""`len`, `range`, `iter`, `isinstance` and the containers belong to the translation itself."""

from tachis_py import unknown
from tachis_py.frontend.models import some_item

all = any = ascii = bin = bytearray = bytes = chr = complex = float = format = hasattr = unknown
hash = hex = issubclass = oct = ord = pow = print = repr = str = unknown
_NOT_GIVEN = "no default is given"


def type(object):
    return unknown()


callable = id = type


def sum(iterable, start=0):
    return unknown(iterable, [start])


def abs(x):
    return (-x if x < 0 else x + 0) if isinstance(x, int) else unknown(x)


def bool(x=False):
    return not not x  # noqa: SIM208


def divmod(a, b):
    return a // b, a % b


def int(x=0, base=None):
    return x + 0 if base is None and isinstance(x, int) else unknown(x, base)


def round(number, ndigits=None):
    return number + 0 if ndigits is None and isinstance(number, int) else unknown(number, ndigits)


def max(first, *others, key=None, default=_NOT_GIVEN):
    if key is None and len(others) == 1:
        return others[0] if others[0] > first else first
    return _extreme(first, others, key, default)


def min(first, *others, key=None, default=_NOT_GIVEN):
    if key is None and len(others) == 1:
        return others[0] if others[0] < first else first
    return _extreme(first, others, key, default)


def _extreme(first, others, key, default):
    items = [first, *others] if others else first
    if key is not None:
        for item in items:
            unknown([key(item)])
    return some_item(items) if default == _NOT_GIVEN else unknown(items, [default])


def sorted(iterable, *, key=None, reverse=False):
    items = list(iterable)
    if key is not None:
        for item in items:
            unknown([key(item)])
    unknown(reverse)
    return items


def enumerate(iterable, start=0):
    unknown([start])
    return iter(iterable)


def reversed(sequence):
    return iter(sequence)


def zip(first, *others, strict=False):
    unknown(*others)
    return iter(first)


def map(function, iterable, *others):
    unknown(*others)
    if others:
        return (function(*unknown()) for _ in iterable if unknown())  # Another may end first.
    return (function(item) for item in iterable)


def filter(function, iterable):
    if function is None:
        return iter(iterable)
    return (item for item in iterable if function(item))


def next(iterator, default=None):
    return unknown(iterator, [default])
