import random

from tachis_py import tick


def circuit_breaker(requests: int) -> int:
    """Return how many requests were turned away while the breaker was open."""
    state = "closed"
    rejected = 0
    for _ in range(requests):
        if state == "open":
            rejected += 1
            state = "half-open"
            continue
        if state == "half-open":
            tick(5)
            healthy = random.random() < 0.5
        else:
            tick(2)
            healthy = random.random() < 0.9
        state = "closed" if healthy else "open"
    return rejected
