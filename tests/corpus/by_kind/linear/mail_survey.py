import random

from tachis_py import tick


def mail_survey(customers: list[int]) -> int:
    invited = [c for c in customers if random.random() < 0.4]
    tick(len(invited))
    silent = [c for c in invited if random.randrange(4)]
    for _ in silent:
        tick(2)  # reminder by phone
    return len(invited) - len(silent)
