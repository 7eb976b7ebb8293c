import random

from tachis_py import tick


def noisy_sort(n):
    if n <= 1:
        return
    half = n // 2
    noisy_sort(half)
    noisy_sort(n - half)
    tick(n)
    while random.randrange(3) == 0:
        tick(n)
