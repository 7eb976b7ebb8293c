import random as rnd
from dataclasses import dataclass, field

from tachis_py import tick


@dataclass
class _Scene:
    lanes: list[int] = field(default_factory=list)
    contacts: int = 0

    def spawn(self) -> None:
        self.lanes.append(rnd.randrange(16))

    def check_collisions(self) -> None:
        for index, lane in enumerate(self.lanes):
            for other in self.lanes[:index]:
                tick(1)
                self.contacts += lane == other


def asteroid_field(frames: int) -> int:
    if frames < 0:
        raise ValueError("frames must not be negative")
    scene = _Scene()
    for _ in range(frames):
        if rnd.getrandbits(1):
            scene.spawn()
        scene.check_collisions()
    return scene.contacts
