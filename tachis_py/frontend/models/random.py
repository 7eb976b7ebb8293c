"""`random`, `uniform`, `choice` and the draws of integers belong to the translation itself."""

from tachis_py import unknown
from tachis_py.frontend.models import drew

getstate = seed = setstate = unknown


def shuffle(x):
    drew(len(x) - 1)
    unknown(x)


def sample(population, k, *, counts=None):
    if counts is None and not 0 <= k <= len(population):
        raise ValueError
    drew(k)
    return [unknown(population, counts)] * k


def choices(population, weights=None, *, cum_weights=None, k=1):
    drew(k)
    return [unknown(population, weights, cum_weights)] * k


def randbytes(n):
    unknown(n)
    drew(1)
    return b"." * n


def gauss(*parameters, **named):
    drew(1)
    return unknown(parameters)


betavariate = binomialvariate = expovariate = gammavariate = lognormvariate = gauss
normalvariate = paretovariate = triangular = vonmisesvariate = weibullvariate = gauss
