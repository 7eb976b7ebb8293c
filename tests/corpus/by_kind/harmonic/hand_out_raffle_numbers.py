import random as rng

from tachis_py import tick


class _TicketDesk:
    def __init__(self, numbers):
        self.numbers = numbers
        self.holders = {}

    def issue(self, guest):
        while True:
            tick(1)
            number = rng.randrange(self.numbers)
            if number not in self.holders:
                self.holders[number] = guest
                return number


def hand_out_raffle_numbers(guests, numbers):
    if len(guests) > numbers:
        raise ValueError("more guests than numbers")
    desk = _TicketDesk(numbers)
    return [desk.issue(guest) for guest in guests]
