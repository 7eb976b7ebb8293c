import random

from tachis_py import tick


def lift_travel(calls: int) -> int:
    floor, longest = 0, 0
    for _ in range(calls):
        wanted = random.randrange(6)
        longest = max(longest, abs(wanted - floor))
        while floor != wanted:
            floor += 1 if wanted > floor else -1
            tick(1)
    tick(floor)  # park in the lobby
    return longest
