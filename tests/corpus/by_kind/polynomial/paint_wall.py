from random import randrange

from tachis_py import tick


def paint_wall(width, height):
    if width < 0 or height < 0:
        raise ValueError("negative size")
    for _row in range(height):
        col = 0
        while col < width:
            tick(1)
            if randrange(6) == 0:
                tick(2)
                continue
            col += 1
