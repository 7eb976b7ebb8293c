import random

from tachis_py import tick


def mine_blocks(blocks: int, p: float) -> int:
    assert blocks >= 0
    assert 0 < p <= 1
    nonce = 0
    for _ in range(blocks):
        while True:
            nonce += 1
            tick(1)
            if random.random() < p:
                break
        tick(2)
    return nonce
