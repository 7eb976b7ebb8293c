from random import randrange

from tachis_py import tick


def take_seats(seats):
    assert seats >= 1
    for taken in range(seats):
        while True:
            tick(1)
            if randrange(seats) >= taken:
                break
