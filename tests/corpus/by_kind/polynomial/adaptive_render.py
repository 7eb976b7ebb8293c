from random import getrandbits

from tachis_py import tick


def adaptive_render(width, height, frames=1):
    if width < 0 or height < 0 or frames < 0:
        raise ValueError("negative size")
    rays = 0

    def shoot(count=1):
        nonlocal rays
        rays += count
        tick(count)

    for _frame in range(frames):
        for pixel in range(width * height):
            shoot()
            if getrandbits(3) == 0:
                print("supersampling", pixel)
                shoot(count=4)
    return rays
