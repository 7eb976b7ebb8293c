import enum
import random

from tachis_py import tick


class _Sky(enum.Enum):
    CLEAR = enum.auto()
    RAIN = enum.auto()


def _tomorrow(sky: _Sky, rng: random.Random) -> _Sky:
    if sky is _Sky.CLEAR:
        return _Sky.RAIN if rng.random() < 0.2 else _Sky.CLEAR
    return _Sky.CLEAR if rng.random() < 0.6 else _Sky.RAIN


def irrigate(days: int) -> None:
    rng = random.Random(random.getrandbits(32))
    sky = _Sky.CLEAR
    for _day in range(days):
        if sky is _Sky.CLEAR:
            tick(4)
        sky = _tomorrow(sky, rng)
