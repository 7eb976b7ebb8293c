from random import randrange as below

from tachis_py import tick


def crawl(pages):
    frontier = pages
    while frontier > 0:
        frontier -= 1
        tick(1)
        for _link in range(3):
            if below(5) == 0:
                frontier += 1
