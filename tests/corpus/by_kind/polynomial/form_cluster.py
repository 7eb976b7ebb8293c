import random

from tachis_py import tick


def _broadcast(peers):
    for _ in peers:
        tick(1)


def form_cluster(size):
    peers = set()
    while len(peers) < size:
        _broadcast(peers)
        if random.randint(1, 3) > 1:
            peers.add(len(peers))
    return peers
