from random import randint

from tachis_py import tick


def _draw_until(draw, acceptable):
    value = draw()
    if acceptable(value):
        return value
    return _draw_until(draw, acceptable)


def scatter_trees(count: int) -> list[tuple[int, int]]:
    def cell():
        tick(1)
        return randint(-2, 2), randint(-2, 2)

    trees = []
    while len(trees) < count:
        trees.append(_draw_until(cell, lambda xy: abs(xy[0]) + abs(xy[1]) <= 2))
    return trees
