"""The translation of Python's statements and expressions into RandML.

`entry` starts it, and `linker` asks for one function at a time. Each module translates some
constructs, by writing to the `Frame` of the function at hand. It imports only modules for
simpler constructs, in the order of `pyproject.toml`, and reaches nested ones through the frame.
"""
