from random import Random

from tachis_py import tick


def dropout_matmul(rows, inner, cols):
    assert min(rows, inner, cols) >= 0
    rng = Random()
    for _i in range(rows):
        for _k in range(inner):
            if rng.random() < 0.25:
                continue
            j = 0
            while j < cols:
                tick(1)
                j += 1
