import random

from tachis_py import tick


def post_with_growing_jitter(messages: int) -> int:
    """The back-off window widens at each refusal and is never reset."""
    assert messages >= 0
    stats = {"delivered": 0, "refused": 0}
    while stats["delivered"] < messages:
        tick(1)
        status = random.choice((200, 429))
        if status == 200:
            stats["delivered"] += 1
        else:
            stats["refused"] += 1
            tick(random.randint(1, stats["refused"]))
    return stats["refused"]
