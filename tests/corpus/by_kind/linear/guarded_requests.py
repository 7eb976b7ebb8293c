import random

from tachis_py import tick


class _Breaker:
    THRESHOLD = 2
    COOLDOWN = 3

    def __init__(self):
        self.failures = 0
        self.blocked = 0

    def call(self):
        if self.blocked:
            self.blocked -= 1
            tick(1)
            return False
        tick(5)
        if random.random() >= 0.25:
            self.failures = 0
            return True
        self.failures += 1
        if self.failures >= self.THRESHOLD:
            self.failures, self.blocked = 0, self.COOLDOWN
        return False


def guarded_requests(count):
    breaker = _Breaker()
    served = 0
    for _ in range(count):
        if breaker.call():
            served += 1
    return served
