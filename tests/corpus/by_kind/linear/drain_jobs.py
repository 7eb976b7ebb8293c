import random as rnd

from tachis_py import tick


def _execute(job):
    tick(1)
    if rnd.randrange(4) == 0:
        raise TimeoutError("worker went away")
    return job


def drain_jobs(jobs: list[int]) -> list[int]:
    queue = list(jobs)
    finished = []
    while queue:
        job = queue.pop(0)
        try:
            result = _execute(job)
        except TimeoutError:
            tick(2)
            queue.append(job)
        else:
            finished.append(result)
    return finished
