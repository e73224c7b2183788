"""A long solve reports, can be stopped, and shares the process."""

import multiprocessing
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import evacrs
from examples import hall, town


@pytest.fixture(scope="module")
def city():
    return town(250)


def test_progress_ends_with_the_answer():
    seen = []
    solution = evacrs.solve(town(40), progress=seen.append)
    bounds = [progress.lower_bound for progress in seen]
    assert len(seen) > 1
    assert bounds == sorted(bounds)
    assert (bounds[-1], seen[-1].evacuated, seen[-1].total) == (solution.time, *[solution.evacuated] * 2)


def test_the_time_limit_gives_the_best_bound_so_far(city):
    seen = []
    with pytest.raises(evacrs.TimeLimitError) as caught:
        evacrs.solve(city, time_limit=0.3, progress=seen.append)
    assert caught.value.lower_bound == seen[-1].lower_bound
    assert f"at least {caught.value.lower_bound:,} steps" in str(caught.value)


def test_an_error_in_the_callback_stops_the_solve(city):
    def stop_at_a_bound(progress):
        if progress.lower_bound > 0:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        evacrs.solve(city, progress=stop_at_a_bound)


@pytest.mark.parametrize(
    "solve", [evacrs.solve, lambda city: evacrs.solve_many([city] * 9)], ids=["one", "many"]
)
def test_ctrl_c_from_a_thread_that_runs_meanwhile(city, solve):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(city)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_threads_give_the_same_plan():
    network = town(20)

    def plan(threads):
        return [column.tolist() for column in evacrs.solve(network, threads=threads).flows().values()]

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(plan, range(1, 13))) == [plan(None)] * 12


def times():
    grid = evacrs.Grid(np.ones((2000, 2000), dtype=np.int8), sink=(9, 9), threads=2)
    return [evacrs.solve(grid).time, *(solution.time for solution in evacrs.solve_many([hall(), town(9)]))]


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork here")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_solves_after_its_parent():
    context, expected = multiprocessing.get_context("fork"), times()
    queue = context.Queue()
    child = context.Process(target=lambda: queue.put(times()), daemon=True)
    child.start()
    assert queue.get(timeout=60) == expected
