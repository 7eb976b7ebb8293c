from random import choice

from tachis_py import tick


def forward():
    tick(2)
    for _ in range(choice([0, 0, 0, 1, 2])):
        forward()
