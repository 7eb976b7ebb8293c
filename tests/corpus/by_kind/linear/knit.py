from random import randrange as below

from tachis_py import tick


def knit(rows):
    done = 0
    while done < rows:
        good = True
        for _stitch in range(4):
            tick(1)
            if below(10) == 0:
                good = False
                break
        if good:
            done += 1
