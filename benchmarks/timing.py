"""The clock that the benchmarks share."""

import time
from collections.abc import Callable


def best_seconds(jobs: list[Callable[[], object]], runs: int) -> list[float]:
    """The jobs take turns, so that a busy machine slows them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(runs):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
