import random

from tachis_py import tick


class _Node:
    __slots__ = ("key", "left", "right")

    def __init__(self, key):
        self.key = key
        self.left = self.right = None


def _insert(node, key):
    if node is None:
        return _Node(key)
    tick(1)
    if key < node.key:
        node.left = _insert(node.left, key)
    else:
        node.right = _insert(node.right, key)
    return node


def build_index(records: int) -> int:
    if records < 1:
        raise ValueError("nothing to index")
    keys = list(range(records))
    random.shuffle(keys)
    root = None
    for key in keys:
        root = _insert(root, key)
    return root.key
