"""The copy of a container has its size. That of an object may run its methods."""

from tachis_py.frontend.models import same_size


def copy(x):
    return same_size(x)


def deepcopy(x, memo=None):
    return same_size(x)
