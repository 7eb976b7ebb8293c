from random import randint

from tachis_py import tick


def review_queue(tickets):
    closed = []
    while len(tickets) > 0:
        t = tickets.pop()
        tick(2)
        if randint(1, 10) <= 3:
            tick(1)
            tickets.append(t)
        else:
            closed.append(t)
    return closed
