from random import randint

from tachis_py import tick

FREE_MINUTES = 60


def phone_bill(minutes):
    for minute in range(minutes):
        if minute < FREE_MINUTES:
            continue
        roaming = randint(1, 10) == 10
        tick(12 if roaming else 2)
