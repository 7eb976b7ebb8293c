import random

from tachis_py import tick


def _readings(count):
    for sequence in range(count):
        if random.random() < 0.1:
            continue  # lost on the radio link
        yield sequence, random.randint(-3, 3)


def steer_antenna(samples):
    """Cancel each reported error; the motor pays for every degree, either way."""
    heading = 0
    last_seen = None
    for sequence, error in _readings(samples):
        tick(error)
        heading -= error
        last_seen = sequence
    return heading, last_seen
