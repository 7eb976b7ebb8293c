import random
from dataclasses import dataclass
from typing import Optional

from tachis_py import tick


@dataclass
class _Comment:
    words: int
    reply: Optional["_Comment"] = None

    def render(self) -> int:
        tick(self.words)
        if self.reply is None:
            return 1
        return 1 + self.reply.render()


def _thread() -> _Comment:
    comment = _Comment(words=random.randint(1, 9))
    if random.random() < 0.6:
        comment.reply = _thread()
    return comment


def render_forum(topics: int) -> int:
    threads = [_thread() for _ in range(topics)]
    return sum(thread.render() for thread in threads)
