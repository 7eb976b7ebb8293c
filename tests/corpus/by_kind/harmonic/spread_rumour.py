from random import sample

from tachis_py import tick


def spread_rumour(villagers: int) -> None:
    assert villagers >= 2
    informed = {0}
    while len(informed) < villagers:
        tick(1)
        speaker, listener = sample(range(villagers), 2)
        if speaker in informed:
            informed.add(listener)
