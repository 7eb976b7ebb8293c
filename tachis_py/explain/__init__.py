"""Says why a bound holds, or how far the search got, in the user's own names.

It only presents what the search found. The verdict is never its own.
"""
