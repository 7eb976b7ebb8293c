from random import randrange as below

from tachis_py import tick

PRICES = [2, 3, 5, 10]


def shop(wallet):
    basket = []
    while wallet >= 10:
        price = PRICES[below(len(PRICES))]
        wallet -= price
        basket.append(price)
        tick(1)
    return basket
