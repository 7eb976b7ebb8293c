"""Progress bars, which pass on the items of what they wrap."""

from tachis_py import unknown


def tqdm(iterable=None, *options, **named):
    unknown(options)
    return iter(unknown() if iterable is None else iterable)


def trange(*limits, **named):
    return iter(range(limits[0]) if len(limits) == 1 else unknown(limits))
