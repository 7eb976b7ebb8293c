from random import randrange

from tachis_py import tick


class _Channel:
    def __init__(self):
        self.members = []

    def join(self, user):
        self.members.append(user)

    def broadcast(self):
        for _ in self.members:
            tick(1)


def chat_room(regulars: int, events: int) -> int:
    assert regulars >= 0 and events >= 0
    room = _Channel()
    for user in range(regulars):
        room.join(user)
    for event in range(events):
        if randrange(3) == 0:
            room.join(regulars + event)
        else:
            room.broadcast()
    return len(room.members)
