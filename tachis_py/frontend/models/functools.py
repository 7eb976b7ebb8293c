from tachis_py import unknown


def reduce(function, iterable, *initial):
    unknown(initial)
    is_first = not initial
    for item in iterable:
        unknown([item if is_first else function(unknown(), item)])
        is_first = False
    return unknown(initial)


def partial(function, *first, **named):
    def call(*rest, **others):
        return function(*first, **named) if not rest else function(*first, *rest, **named)

    return call


def cmp_to_key(mycmp):
    """It is called for each comparison, of which there may be any number."""
    return unknown([mycmp])
