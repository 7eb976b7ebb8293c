from random import choice

from tachis_py import tick


def battery(charge):
    hours = 0
    while charge > 0:
        load = choice(["idle", "idle", "video", "gps"])
        if load == "idle":
            charge -= 1
        elif load == "video":
            charge -= 4
        else:
            charge -= 6
        hours += 1
        tick(1)
    return hours
