import random as rnd

from tachis_py import tick


def replay_log(lag):
    """Apply log entries until the replica has caught up; a conflict undoes two."""
    conflicts = 0
    while True:
        if lag <= 0:
            return conflicts
        tick(1)
        if rnd.random() < 0.15:
            conflicts += 1
            lag += 2
            continue
        lag -= 1
