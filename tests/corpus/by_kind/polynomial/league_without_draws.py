import random

from tachis_py import tick


def league_without_draws(teams: list[int]) -> list[int]:
    wins = [0] * len(teams)
    for home, _ in enumerate(teams):
        for away in range(home + 1, len(teams)):
            outcome = "draw"
            while outcome == "draw":
                tick(1)
                outcome = random.choice(["home", "home", "away", "draw"])
            wins[home if outcome == "home" else away] += 1
    return wins
