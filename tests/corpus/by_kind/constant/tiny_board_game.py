from random import randint as roll

from tachis_py import tick

SHORTCUTS = {2: 5, 6: 1}


def tiny_board_game():
    square = 0
    while square < 8:
        tick(1)
        square += roll(1, 3)
        square = SHORTCUTS.get(square, square)
