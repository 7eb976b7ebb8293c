from dataclasses import dataclass, field
from random import randrange

from tachis_py import tick


@dataclass
class _MailingList:
    members: list[int] = field(default_factory=list)

    def join(self, member: int) -> None:
        self.members.append(member)

    def broadcast(self) -> None:
        for _member in self.members:
            tick(1)


def weekly_newsletter(founders: list[int], weeks: int) -> int:
    if weeks < 0:
        raise ValueError(f"bad number of weeks: {weeks}")
    news = _MailingList()
    for founder in founders:
        news.join(founder)
    for week in range(weeks):
        for _ in range(randrange(5)):
            news.join(week)
        news.broadcast()
    return len(news.members)
