"""An iterator is known only by how many items it has at most."""

from tachis_py import unknown

count = cycle = permutations = combinations_with_replacement = unknown


def chain(first=(), second=(), third=(), *others):
    return iter([*first, *second, *third, *(unknown(others) if others else ())])


def repeat(object, times=None):
    items = [object]
    return iter(unknown() if times is None else items * times)


def islice(iterable, *limits):
    stop = limits[0] if len(limits) == 1 else limits[1]
    unknown(iterable)
    return iter(iterable if stop is None else range(stop))


def pairwise(iterable):
    return iter(list(iterable)[1:])


def product(first, second=(None,), third=(None,), *others, repeat=1):
    unknown(first, second, third, *others)
    if others or not 1 <= repeat <= 2:
        return iter(unknown())
    size = len(list(first)) * len(list(second)) * len(list(third))
    return iter(range(size if repeat == 1 else size * size))


def combinations(iterable, r):
    size = len(list(iterable))
    return iter(range(size * (size - 1) // 2) if r == 2 else unknown())


def accumulate(iterable, func=None, *, initial=None):
    items = list(iterable)
    if func is not None:
        for item in items[1:] if initial is None else items:
            unknown([func(unknown(), item)])
    return iter(items if initial is None else [initial, *items])


def compress(data, selectors):
    unknown(selectors)
    return iter(data)


def starmap(function, iterable):
    return (function(*item) for item in iterable)


def filterfalse(function, iterable):
    return (item for item in iterable if function is None or function(item) or unknown())


def takewhile(predicate, iterable):
    for item in iterable:
        if not predicate(item):
            return
        yield item


def dropwhile(predicate, iterable):
    return (item for item in iterable if unknown() or predicate(item) or unknown())


def groupby(iterable, key=None):
    return (item if key is None else key(item) for item in iterable)


def zip_longest(first, second, *, fillvalue=None):
    unknown([fillvalue])
    return iter(range(max(len(list(first)), len(list(second)))))
