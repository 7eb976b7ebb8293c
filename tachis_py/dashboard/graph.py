"""Lays out, for each source of taint, the tree of what waits on it."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tachis_py.report import Item

MOST_NODES = 80


@dataclass(frozen=True)
class Node:
    """`item` is None for what is no item, such as an axiom."""

    name: str
    item: Item | None
    column: int
    row: int
    parent: "Node | None"


@dataclass(frozen=True)
class Tree:
    """The first node is the source. `waiting` counts all that rest on it, drawn or not."""

    nodes: list[Node]
    waiting: int
    undrawn: int


def trees(items: Sequence[Item]) -> list[Tree]:
    """Those that hold up the most come first."""
    by_name = {item.name: item for item in items}
    users: dict[str, dict[str, str]] = {
        item.name: {} for item in items if item.status in ("admitted", "failed", "timeout")
    }
    for item in items:
        for source, path in item.paths.items():
            if item.name != source:
                step = path[1] if len(path) > 1 else source
                users.setdefault(source, {})[item.name] = step
    found = [_tree(source, rests_on, by_name) for source, rests_on in users.items()]
    return sorted(found, key=lambda tree: (-tree.waiting, tree.nodes[0].name))


def _tree(source: str, rests_on: Mapping[str, str], items: Mapping[str, Item]) -> Tree:
    children = defaultdict(list)
    for name, step in rests_on.items():
        children[step if step in rests_on else source].append(name)
    drawn, pending = {source}, deque([source])
    while pending:
        for child in children[pending.popleft()][: MOST_NODES - len(drawn)]:
            drawn.add(child)
            pending.append(child)
    nodes: list[Node] = []

    def place(name: str, column: int, row: int, parent: Node | None) -> int:
        """Returns the first row below the subtree. A node shares its first child's row."""
        nodes.append(node := Node(name, items.get(name), column, row, parent))
        below = row
        for child in filter(drawn.__contains__, children[name]):
            below = place(child, column + 1, below, node)
        return max(below, row + 1)

    place(source, 0, 0, None)
    return Tree(nodes, len(rests_on), len(rests_on) + 1 - len(drawn))
