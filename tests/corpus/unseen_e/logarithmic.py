"""Programs whose expected cost needs harmonic numbers, logarithms or ratios."""

import random
from random import randint, sample

from tachis_py import tick


class _SlotTable:
    def __init__(self, size):
        self.slots = [None] * size

    def insert(self, key):
        while True:
            tick(1)
            index = random.randrange(len(self.slots))
            if self.slots[index] is None:
                self.slots[index] = key
                return index


def load_table(keys: list[int], size: int) -> list[int]:
    if len(keys) > size:
        raise OverflowError("more keys than slots")
    table = _SlotTable(size)
    return [table.insert(key) for key in keys]


def gift_circles(guests: int) -> int:
    """Names are drawn from a hat, and each closed circle of givers needs its own table."""
    assert guests >= 1
    gives_to = sample(range(guests), guests)
    seated = set()
    tables = 0
    for guest in range(guests):
        if guest in seated:
            continue
        tick(3)
        tables += 1
        while guest not in seated:
            seated.add(guest)
            guest = gives_to[guest]
    return tables


def _hint(secret, guess):
    tick(1)
    if guess == secret:
        return "correct"
    return "higher" if guess < secret else "lower"


def higher_or_lower(top):
    assert top >= 1
    secret = randint(1, top)
    low, high = 1, top
    while True:
        guess = randint(low, high)
        answer = _hint(secret, guess)
        if answer == "correct":
            return guess
        if answer == "higher":
            low = guess + 1
        else:
            high = guess - 1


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


def _tower_height():
    height = 1
    while random.getrandbits(1):
        height += 1
    return height


def skip_list_lanes(keys: list[int]) -> list[list[int]]:
    assert len(keys) > 0
    lanes = []
    for key in sorted(keys):
        height = _tower_height()
        while len(lanes) < height:
            tick(1)  # a new head node
            lanes.append([])
        for level in range(height):
            lanes[level].append(key)
    return lanes


def slotted_channel(frames: list[int], p: float) -> int:
    if not 0 < p <= 1:
        raise ValueError("p must be in (0, 1]")

    def seize_channel():
        idle = False
        while not idle:
            tick(1)
            idle = random.random() < p

    delivered = 0
    while delivered < len(frames):
        seize_channel()
        tick(4)
        garbled = random.randrange(10) == 0
        if not garbled:
            delivered += 1
    return delivered


def _is_broken(commit, culprit):
    for _ in range(3):
        tick(5)
        if random.random() >= 0.2:
            break
    else:
        tick(25)  # three inconclusive builds: somebody checks it locally
    return commit >= culprit


def bisect_history(good: int, bad: int) -> int:
    assert good < bad
    culprit = random.randint(good + 1, bad)
    while bad - good > 1:
        middle = (good + bad) // 2
        if _is_broken(middle, culprit):
            bad = middle
        else:
            good = middle
    return bad


def prefix_sums_on_a_cluster(values: list[int]) -> list[int]:
    """Doubling scan: in each round every worker reports in, once more if the report is late."""
    workers = len(values)
    assert workers >= 1
    sums = list(values)
    reach = 1
    while reach < workers:
        previous = sums.copy()
        for rank in range(workers):
            tick(2 if random.random() < 0.125 else 1)
            if rank >= reach:
                sums[rank] += previous[rank - reach]
        reach <<= 1
    return sums
