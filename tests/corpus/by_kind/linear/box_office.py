import logging
import random

from tachis_py import tick

log = logging.getLogger(__name__)


def box_office(callers: list[int], seats: int) -> dict[int, int]:
    assert seats >= 0
    booked = {}
    for caller in callers:
        if len(booked) >= seats:
            log.info("sold out")
            break
        tick(1)
        if random.uniform(0, 1) < 0.4:
            booked[len(booked) + 1] = caller
    return booked
