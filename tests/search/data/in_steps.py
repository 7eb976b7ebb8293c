"""Algorithms on data with no `tick`, as they are mostly written."""

import random


def select_by_filters(items, k):
    if len(items) == 1:
        return items[0]
    pivot = random.choice(items)
    lesser = [x for x in items if x < pivot]
    greater = [x for x in items if x > pivot]
    same = [x for x in items if x == pivot]
    if k < len(lesser):
        return select_by_filters(lesser, k)
    if k < len(lesser) + len(same):
        return same[0]
    return select_by_filters(greater, k - len(lesser) - len(same))


def _split(items, low, high):
    chosen = random.randint(low, high)
    items[chosen], items[high] = items[high], items[chosen]
    edge = low
    for place in range(low, high):
        if items[place] < items[high] + 0.5:
            items[edge], items[place] = items[place], items[edge]
            edge += 1
    items[edge], items[high] = items[high], items[edge]
    return edge


def select_in_place(items, low, high, k):
    if low == high:
        return items[low]
    edge = _split(items, low, high)
    if k == edge:
        return items[k]
    if k < edge:
        return select_in_place(items, low, edge - 1, k)
    return select_in_place(items, edge + 1, high, k)


def sort_with_ties_left(items):
    if len(items) <= 1:
        return items
    pivot = items.pop(random.randrange(len(items)))
    left, right = [x for x in items if x <= pivot], [x for x in items if x > pivot]
    return [*sort_with_ties_left(left), pivot, *sort_with_ties_left(right)]


def _is_in_order(items):
    for i in range(1, len(items)):  # noqa: SIM110
        if items[i] < items[i - 1]:
            return False
    return True


def sort_by_luck(items):
    while not _is_in_order(items):
        random.shuffle(items)


def birthday():
    seen = []
    while True:
        day = random.randint(1, 365)
        if day in seen:
            return len(seen)
        seen.append(day)


class Node:
    def __init__(self, key):
        self.key = key
        self.left = None
        self.right = None


class Heap:
    def __init__(self):
        self.root = None

    def add(self, key):
        self.root = self._merged(self.root, Node(key))

    def absorb(self, other):
        self.root = self._merged(self.root, other.root)

    def _merged(self, a, b):
        if a is None:
            return b
        if b is None:
            return a
        if b.key < a.key:
            a, b = b, a
        if random.getrandbits(1):
            a.left = self._merged(a.left, b)
        else:
            a.right = self._merged(a.right, b)
        return a


def polar():
    while True:
        u, v = 2 * random.random() - 1, 2 * random.random() - 1
        square = u * u + v**2
        if 0 < square < 1:
            return u, v


def drift(goal: int):
    place = 0.0
    while place < goal:
        place = place + random.uniform(-1, 2)


def sort_after_a_swap(items):
    if len(items) < 2:
        return items
    place = random.randrange(len(items))
    items[place], items[-1] = items[-1], items[place]
    pivot = items[-1]
    low = [x for x in items[:-1] if x <= pivot]
    high = [x for x in items[:-1] if x > pivot]
    return [*sort_after_a_swap(low), pivot, *sort_after_a_swap(high)]


class Twig:
    def __init__(self, up, east, west, key):
        self.up, self.key = up, key
        self.east = east
        self.west = west


class Bush:
    def __init__(self):
        self.top = None

    def put(self, key):
        self.top = self._joined(Twig(None, None, None, key), self.top)

    def take(self):
        key = self.top.key
        self.top = self._joined(self.top.east, self.top.west)
        return key

    def _joined(self, a, b):
        if a is None or b is None:
            return a or b
        if b.key < a.key:
            a, b = b, a
        if random.getrandbits(1):
            a.east = self._joined(a.east, b)
            a.east.up = a
        else:
            a.west = self._joined(a.west, b)
            a.west.up = a
        return a


def squarings(n, rounds):
    if n == 1 or n % 2 == 0:
        return
    odd, twos = n - 1, 0
    while odd % 2 == 0:
        odd, twos = odd // 2, twos + 1
    for _ in range(rounds):
        x = pow(random.randrange(1, n), odd, n)
        for _ in range(twos - 1):
            x = x * x % n


def split_at_random(items, low, high):
    chosen = random.randint(low, high)
    items[high], items[chosen] = items[chosen], items[high]
    border = low
    for place in range(low, high):
        if items[place] < items[high]:
            items[border], items[place] = items[place], items[border]
            border += 1
    items[border], items[high] = items[high], items[border]
    return border


def select_in_a_loop(items, k):
    low, high = 0, len(items) - 1
    while (border := split_at_random(items, low, high)) != k:
        if border < k:
            low = border + 1
        else:
            high = border - 1
    return items[border]


def sort_with_a_loop(items, low, high):
    while low < high:
        border = split_at_random(items, low, high)
        sort_with_a_loop(items, low, border - 1)
        low = border + 1


def scatter(height, width, mines):
    board = [[0] * width for _ in range(height)]
    while mines > 0:
        row, column = random.randrange(height), random.randrange(width)
        if board[row][column] != 0:
            continue
        board[row][column] = 1
        mines -= 1


def lottery(count):
    drawn = []
    while len(drawn) < count:
        ball = random.randint(1, 49)
        if ball not in drawn:
            drawn.append(ball)
