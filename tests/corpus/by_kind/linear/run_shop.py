import random as rnd

from tachis_py import tick

PALLET = 20


class _Shelf:
    def __init__(self, units):
        self.units = units
        self.deliveries = 0

    def sell(self, wanted):
        if wanted > self.units:
            self.restock()
        self.units -= wanted

    def restock(self):
        tick(30)
        self.units += PALLET
        self.deliveries += 1


def run_shop(days, opening_stock):
    assert opening_stock >= 0
    shelf = _Shelf(opening_stock)
    day = 0
    while day < days:
        shelf.sell(rnd.randint(0, 8))
        day += 1
    return shelf.deliveries
