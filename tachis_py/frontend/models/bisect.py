"""A `key` is called a number of times that no model follows."""

from tachis_py import unknown


def bisect_right(a, x, lo=0, hi=None, *, key=None):
    return unknown(a, [x, lo, hi, key])


def insort_right(a, x, lo=0, hi=None, *, key=None):
    a.insert(bisect_right(a, x, lo, hi, key=key), x)


bisect = bisect_left = bisect_right
insort = insort_left = insort_right
