import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Score:
    server: int = 0
    returner: int = 0

    @property
    def decided(self) -> bool:
        return max(self.server, self.returner) >= 4 and abs(self.server - self.returner) >= 2


def tennis_game() -> str:
    score = _Score()
    while not score.decided:
        tick(1)
        if random.random() < 0.6:
            score.server += 1
        else:
            score.returner += 1
        if score.server == score.returner == 4:  # deuce again
            score.server = score.returner = 3
    return "hold" if score.server > score.returner else "break"
