from random import randint as roll

from tachis_py import tick


def climb_to_summit(height: int, tree_line: int, summit: int) -> None:
    assert 0 <= height <= tree_line <= summit
    while height < summit:
        if height < tree_line:
            tick(1)
            height += roll(1, 3)
        else:
            tick(2)
            height += roll(0, 1)
