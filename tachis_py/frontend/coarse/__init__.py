"""The coarse translation, for Python that has no exact one.

It follows integers, the sizes of containers, and the fields and functions that a `Plan` names, and
asks the adversary for all else. So each run of the Python is one that some adversary allows, or
the start of one, at no lower cost. `theories/python/coarse.v` has the values, and says what it
is for one to *escape*. `entry` starts the translation. As in `translate`, a module imports only
those for simpler constructs, in the order of `pyproject.toml`.
"""
