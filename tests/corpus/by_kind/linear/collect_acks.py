import random

from tachis_py import tick


def collect_acks(replicas: int) -> int:
    unacked = {replica: 0 for replica in range(replicas)}
    sweeps = 0
    while unacked:
        sweeps += 1
        for replica in list(unacked):
            tick(1)
            if random.random() < 0.6:
                del unacked[replica]
            else:
                unacked[replica] += 1
    return sweeps
