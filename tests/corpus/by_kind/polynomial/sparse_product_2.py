from random import randint, random

from tachis_py import tick


def _sparse_matrix(n):
    return [[randint(1, 9) if random() < 0.25 else 0 for _ in range(n)] for _ in range(n)]


def sparse_product(n):
    assert n >= 1
    A, B = _sparse_matrix(n), _sparse_matrix(n)
    C = [[0] * n for _ in range(n)]
    for i, row in enumerate(A):
        for k, a in enumerate(row):
            if a == 0:
                continue
            for j in range(n):
                tick(1)
                C[i][j] += a * B[k][j]
    return C
