import random

from tachis_py import tick


def best_of_five() -> str:
    home = away = 0
    while max(home, away) < 3:
        tick(1)
        if random.randrange(3) > 0:
            home += 1
        else:
            away += 1
    return "home" if home > away else "away"
