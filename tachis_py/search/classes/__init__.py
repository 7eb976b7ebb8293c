"""The classes of bounds. Each is one file, which offers its template terms and its laws."""

from functools import reduce
from operator import or_

from tachis_py.search.arithmetic.branch import Laws
from tachis_py.search.classes import (
    entropy,
    exponential,
    harmonic,
    logarithmic,
    nested,
    polynomial,
    priced,
    ratio,
    root,
    shuffled,
    stepwise,
)

# Among shapes that are as simple, and among laws, the earlier class is tried first.
CLASSES = (
    polynomial.CLASS,
    nested.CLASS,
    stepwise.CLASS,
    priced.CLASS,
    ratio.CLASS,
    entropy.CLASS,
    harmonic.CLASS,
    logarithmic.CLASS,
    exponential.CLASS,
    root.CLASS,
    shuffled.CLASS,
)
LAWS: Laws = reduce(or_, (each.laws for each in CLASSES))
