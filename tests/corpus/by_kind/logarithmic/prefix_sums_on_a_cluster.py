import random

from tachis_py import tick


def prefix_sums_on_a_cluster(values: list[int]) -> list[int]:
    """Doubling scan: in each round every worker reports in, once more if the report is late."""
    workers = len(values)
    assert workers >= 1
    sums = list(values)
    reach = 1
    while reach < workers:
        previous = sums.copy()
        for rank in range(workers):
            tick(2 if random.random() < 0.125 else 1)
            if rank >= reach:
                sums[rank] += previous[rank - reach]
        reach <<= 1
    return sums
