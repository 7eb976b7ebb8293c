import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Score:
    server: int = 0
    receiver: int = 0

    @property
    def decided(self) -> bool:
        return max(self.server, self.receiver) >= 4 and abs(self.server - self.receiver) >= 2


def service_game() -> bool:
    score = _Score()
    while not score.decided:
        tick(1)
        if random.random() < 0.6:
            score.server += 1
        else:
            score.receiver += 1
        if score.server == score.receiver == 4:  # back to deuce
            score.server = score.receiver = 3
    return score.server > score.receiver
