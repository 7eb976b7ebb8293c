"""What generated programs read, and patch as they load."""

LEVEL = 2
NAMES = ["a", "b"]
