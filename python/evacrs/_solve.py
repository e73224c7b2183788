"""From a network to a solution."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from evacrs import _columns, _core
from evacrs._answer import METHODS, OBJECTIVES, Answer
from evacrs._bridge import core_network
from evacrs._columns import show
from evacrs._errors import InfeasibleError, InputError
from evacrs._grid import Grid, as_network
from evacrs._grid_solution import GridSolution
from evacrs._network import Network
from evacrs._progress import Progress, Watch
from evacrs._solution import Solution
from evacrs._summary import who_is_left


def solve(
    network: Network | Grid,
    *,
    method: str = "auto",
    objective: str = "quickest",
    deadline: int | None = None,
    partial: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    threads: int | None = None,
) -> Solution:
    """Find the least evacuation time, with a plan and a proof.

    Args:
        method: `"auto"`, or one of `"grid"`, `"layered"`, `"tree"` and `"general"` to force it.
        objective: `"quickest"`, or `"earliest"` to have the most people out by every step as well.
        deadline: Save as many as possible by this step. It implies `partial`.
        partial: If not everyone can get out, save as many as possible, as soon as possible.
        time_limit: Seconds after which to give up.
        progress: Called with a `Progress` up to 20 times a second, and once at the end.
        threads: The most threads to use, by default one per core. It never changes the result.
            A `Grid` reads its array when it is made, and has its own `threads` for that.

    Raises:
        InfeasibleError: Some people cannot get out, and `partial` is not set.
        TimeLimitError: `time_limit` ran out.
    """
    _require_one_of(method, ("auto", *METHODS), "method")
    _require_one_of(objective, OBJECTIVES, "objective")
    deadline = None if deadline is None else _columns.step(deadline, "deadline")
    watch, threads = Watch(time_limit, progress), _columns.threads(threads)
    question = (
        "a deadline"
        if deadline is not None
        else "partial"
        if partial
        else 'objective "earliest"'
        if objective == "earliest"
        else None
    )
    if question and method not in ("auto", "general"):
        raise InputError(f'method "{method}" does not apply: only the general method takes {question}')
    if isinstance(network, Grid) and method in ("auto", "grid") and not question:
        return GridSolution(network, watch, threads)
    network = as_network(network, "solve")
    if method == "grid":
        raise InputError('method "grid" does not apply: the network is a Network, and it takes a Grid')
    if objective == "earliest" and network.exit_capacity:
        raise InputError(
            'objective "earliest" cannot be combined with exit_capacity: filling a near shelter first can '
            "leave others a long way to go, so no plan need be best at every step. "
            'Use objective "quickest", or a deadline for the step that matters'
        )
    watch.total, watch.scale = int(network._scaled.people.sum()), network._scaled.scale

    if partial or deadline is not None:
        answer = _partial_answer(network, deadline, watch)
    else:
        answer = _full_answer(network, "general" if question else method, watch)
    watch.lower_bound = answer.time
    if objective == "earliest":
        with core_network(network) as core:
            answer.flows, answer.cut_changes = _core.earliest_plan(core, answer.time, answer.saved, watch)
    watch.report(answer.time, answer.saved)
    return Solution(network, answer)


def _full_answer(network: Network, method: str, watch: Watch) -> Answer:
    try:
        with core_network(network, method) as core:
            used, time, threshold = _core.solve(core, method, watch)
    except InfeasibleError:
        best = Solution(network, _partial_answer(network, None, watch))
        best._plan(watch)
        advice = "Use partial=True (--partial) to save as many as possible."
        raise InfeasibleError(f"{who_is_left(best)} {advice}", best.stranded) from None
    return Answer(used, time, watch.total, threshold)


def _partial_answer(network: Network, deadline: int | None, watch: Watch) -> Answer:
    with core_network(network) as core:
        saved, limit_threshold, time, threshold = _core.solve_partial(core, deadline, watch)
    return Answer("general", time, saved, threshold, deadline, limit_threshold)


def _require_one_of(value: Any, choices: tuple[str, ...], name: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {show(value)}: choose from {', '.join(map(repr, choices))}")
