from random import randrange

from tachis_py import tick


def crawl(depth: int) -> int:
    if depth < 0:
        raise ValueError("depth must not be negative")

    def visit(left):
        tick(1)
        pages = 1
        if left > 0:
            for _link in range(randrange(3)):
                pages += visit(left - 1)
        return pages

    return visit(depth)
