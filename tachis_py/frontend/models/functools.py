from tachis_py import unknown


def reduce(function, iterable, *initial):
    unknown(initial)
    for item in iterable:
        unknown([function(unknown(), item)])
    return unknown()


def partial(function, *first, **named):
    def call(*rest, **others):
        return function(*first, **named) if not rest else function(*first, *rest, **named)

    return call


def cmp_to_key(mycmp):
    """It is called for each comparison, of which there may be any number."""
    return unknown([mycmp])
