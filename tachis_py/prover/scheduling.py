"""Runs jobs that wait for one another, with those first that hold up the most.

This is critical-path scheduling. A build tool that takes jobs as they come leaves the longest chain
for last, when one core has to do it alone.
"""

from collections.abc import Callable, Collection, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from graphlib import TopologicalSorter

from tachis_py.prover.processes import threads


def finished(
    needs: Mapping[str, Collection[str]],
    duration: Callable[[str], float],
    run: Callable[[str], None],
    at_once: int,
) -> Generator[str, None, None]:
    """Each job as it ends. All that a job `needs` are jobs too, and `duration` is an estimate."""
    chain = dict.fromkeys(needs, 0.0)  # the longest that starts with each
    for job in reversed(list(TopologicalSorter(needs).static_order())):
        chain[job] += duration(job)
        chain |= {earlier: max(chain[earlier], chain[job]) for earlier in needs[job]}
    order, ready, running = TopologicalSorter(needs), list[str](), dict[Future[None], str]()
    order.prepare()
    with threads(at_once) as pool:
        while order.is_active():
            ready = sorted([*ready, *order.get_ready()], key=chain.__getitem__)
            while ready and len(running) < at_once:
                job = ready.pop()
                running[pool.submit(run, job)] = job
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                order.done(job := running.pop(future))
                yield job
