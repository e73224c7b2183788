"""What all benchmarks share: timing, memory and the line of a result."""

from __future__ import annotations

import resource
import sys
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


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def line(case: str, measured: str, target: str = "", met: bool | None = None) -> None:
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"{case:30}{measured:64}{target:18}{verdict}".rstrip(), flush=True)
