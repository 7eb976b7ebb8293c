"""The translation of Python's statements and expressions into RandML.

`linker` drives it, one function at a time. The other modules call each other, as the
grammar does, and all write to the `Frame` of the function at hand.
"""

# Its tables name functions of the other modules, so it must be the first to start loading.
from tachis_py.frontend.translate import library as library
