import random

from tachis_py import tick


class _Crawler:
    def __init__(self):
        self.pages = 0

    def visit(self, depth):
        tick(1)
        self.pages += 1
        if depth == 0:
            return
        for _ in range(random.randint(0, 2)):
            self.visit(depth - 1)


def crawl(seeds: int, max_depth: int) -> int:
    assert seeds >= 0 and max_depth >= 0
    crawler = _Crawler()
    for _ in range(seeds):
        crawler.visit(max_depth)
    return crawler.pages
