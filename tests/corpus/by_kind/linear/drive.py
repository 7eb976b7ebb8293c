from random import randrange

from tachis_py import tick


def drive(yards: int) -> int:
    plays = 0
    while yards > 0:
        match randrange(6):
            case 0:
                yards += 2
            case 1 | 2:
                pass
            case 3:
                yards -= 8
            case _:
                yards -= 3
        plays += 1
        tick(1)
    return plays
