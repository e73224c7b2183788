"""From a network to a solution."""

from __future__ import annotations

from collections.abc import Callable

from evacrs import _columns, _core
from evacrs._answer import Answer
from evacrs._bridge import core_network
from evacrs._errors import InfeasibleError, InputError
from evacrs._grid import Grid, as_network
from evacrs._grid_solution import GridSolution
from evacrs._network import Network
from evacrs._progress import Progress, Watch
from evacrs._question import Question, check_question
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
    question = check_question(method, objective, deadline, partial)
    return answer_question(network, question, Watch(time_limit, progress), _columns.threads(threads))


def answer_question(
    network: Network | Grid, question: Question, watch: Watch, threads: int | None
) -> Solution:
    if isinstance(network, Grid) and question.method in ("auto", "grid"):
        return GridSolution(network, watch, threads)
    network = as_network(network, "solve")
    if question.method == "grid":
        raise InputError('method "grid" does not apply: the network is a Network, and it takes a Grid')
    if question.earliest and network.exit_capacity:
        raise InputError(
            'objective "earliest" cannot be combined with exit_capacity: filling a near shelter first can '
            "leave others a long way to go, so no plan need be best at every step. "
            'Use objective "quickest", or a deadline for the step that matters'
        )
    watch.total, watch.scale = int(network._scaled.people.sum()), network._scaled.scale

    if question.partial:
        answer = _partial_answer(network, question.deadline, watch)
    else:
        answer = _full_answer(network, question.method, watch)
    watch.lower_bound = answer.time
    if question.earliest:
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
