import enum
import random

from tachis_py import tick


class _Sky(enum.Enum):
    SUN = enum.auto()
    CLOUD = enum.auto()
    RAIN = enum.auto()


_TOMORROW = {
    _Sky.SUN: (6, 3, 1),
    _Sky.CLOUD: (3, 4, 3),
    _Sky.RAIN: (1, 3, 6),
}


def bring_in_harvest(acres: int) -> None:
    sky = _Sky.SUN
    while acres > 0:
        tick(1)
        if sky is _Sky.SUN:
            acres -= 2
        elif sky is _Sky.CLOUD:
            acres -= 1
        (sky,) = random.choices([_Sky.SUN, _Sky.CLOUD, _Sky.RAIN], weights=_TOMORROW[sky])
