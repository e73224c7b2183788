"""A solution in a few readable lines."""

from __future__ import annotations

import math
from heapq import nlargest
from typing import TYPE_CHECKING, Any

import numpy as np

from evacrs import _bottlenecks
from evacrs._bottlenecks import Bottlenecks
from evacrs._errors import TooLargeError
from evacrs._grid import Grid, GridNetwork
from evacrs._network import Network
from evacrs._scaling import unscale
from evacrs._words import count, counted, duration, moment, plain, some, street

if TYPE_CHECKING:
    from evacrs._solution import Solution

_SHOWN = 5
CAUTION = "This is the best case under the stated capacities, not a forecast of how a crowd behaves."


def summary(solution: Solution) -> str:
    network = solution._network
    if solution.method == "grid" and isinstance(network, GridNetwork):
        return grid_summary(solution, network._grid, sum(solution.bottlenecks().behind.values()))
    lines = [headline(solution)]
    if solution._left_over:
        lines.append(who_is_left(solution))
    if solution.time:
        found = solution.bottlenecks()
        lines += [what_sets_the_time(network, found), *_bottleneck_lines(network, found)]
    lines += _exit_lines(solution)
    lines += rounding_lines(solution)
    lines += [f"Assumed: {plain(sentence)}" for sentence in network._details.assumptions]
    lines += [f"Note: {plain(sentence)}" for sentence in network._details.notes]
    return "\n".join([*lines, proof_line(solution), CAUTION])


def grid_summary(solution: Solution, grid: Grid, behind: float) -> str:
    """It names no cell, so that it needs no arcs. `behind` is the number of people behind the cut."""
    found, sides = solution.bottlenecks(), {arc: side for side, arc in grid._gates().items()}
    lines = [
        f"Everyone can be safe in {duration(solution.time, None)}: {counted(solution.evacuated, 'people')}."
    ]
    if solution.time:
        lines.append(_plain_cause(found, counted(behind, "people")))
    for arc, steps, people in zip(
        *(found[name].tolist() for name in ("arc", "steps", "people")), strict=True
    ):
        side = f", into the sink from {sides[arc]}" if arc in sides else ""
        lines.append(
            f"  arc {arc}{side}: lets {counted(people, 'people')} through in {duration(steps, None)}"
        )
    (rows, columns), (row, column) = grid.supply.shape, grid.sink
    lines.append(f"The sink is at row {row}, column {column} of a {rows:,} x {columns:,} grid.")
    return "\n".join([*lines, *rounding_lines(solution), proof_line(solution), CAUTION])


def rounding_lines(solution: Solution) -> list[str]:
    line = f"Amounts had no common unit, so each was rounded by up to {solution.tolerance:.1e}."
    return [line] if solution.rounded else []


def headline(solution: Solution) -> str:
    network = solution._network
    unit, time = network._details.unit, duration(solution.time, network.step)
    if solution._left_over:
        total = unscale(solution._answer.saved + solution._left_over, solution._scale)
        return f"{count(solution.evacuated)} of {counted(total, unit)} can be safe in {time}."
    return f"Everyone can be safe in {time}: {counted(solution.evacuated, unit)}."


def proof_line(solution: Solution) -> str:
    claim = "no plan saves more, or saves as many sooner" if solution._left_over else "no plan is faster"
    if solution.objective == "earliest":
        claim += ", and none has more out by any step"
    return f"Solved by the {solution.method} method, with a certificate that {claim}."


def who_is_left(solution: Solution) -> str:
    """How many a partial plan leaves behind, where and why."""
    network, deadline = solution._network, solution.deadline
    found = _bottlenecks.of_limit(network, solution._answer)
    reasons = []
    if found.full_exits:
        reasons.append(f"there is too little room at {_exits(found)}")
    if found.closures:
        reasons.append(f"a closure cuts them off at {_closures(network, found)}")
    if not reasons:
        reasons.append(
            {
                "late start": "they start too late",
                "congestion": "the queues are too long",
                "distance": "they have no path to an exit"
                + ("" if deadline is None else " that is short enough"),
            }[found.cause]
        )
    left = counted(unscale(solution._left_over, solution._scale), network._details.unit)
    by_when = "" if deadline is None else f" by {moment(deadline, network.step)}"
    return f"{left} cannot get out{by_when} ({_where(solution.stranded)}): {', and '.join(reasons)}."


def what_sets_the_time(network: Network, found: Bottlenecks) -> str:
    people = f"{counted(math.fsum(found.behind.values()), network._details.unit)} ({_where(found.behind)})"
    if found.cause == "shelter room":
        return f"Shelter room sets the time: {_exits(found)} cannot take all of {people}."
    if found.cause == "closure":
        return f"A closure sets the time: {_closures(network, found)} holds back {people}."
    return _plain_cause(found, people)


def _plain_cause(found: Bottlenecks, people: str) -> str:
    return {
        "none": "Nobody has to move.",
        "distance": f"Distance sets the time: even with no queue, {people} cannot be out sooner.",
        "congestion": f"Congestion sets the time: {people} must pass "
        f"{counted(len(found['arc']), 'bottlenecks')}.",
        "late start": f"A late start sets the time: {people} cannot set off soon enough to be out earlier.",
    }[found.cause]


def _where(people: dict[Any, float]) -> str:
    largest = nlargest(3, people, key=people.__getitem__)
    if len(people) == 1:
        return f"at node {plain(largest[0])}"
    listed = ", ".join(f"{count(people[node])} at node {plain(node)}" for node in largest)
    return listed if len(people) <= 3 else f"{listed}, the rest at {counted(len(people) - 3, 'other nodes')}"


def _exits(found: Bottlenecks) -> str:
    return (
        f"exit{'s' * (len(found.full_exits) > 1)} {some(map(plain, found.full_exits), len(found.full_exits))}"
    )


def _closures(network: Network, found: Bottlenecks) -> str:
    return some((street(network, arc) for arc in found.closures), len(found.closures), separator="; ")


def _bottleneck_lines(network: Network, found: Bottlenecks) -> list[str]:
    rows = zip(*(found[name][:_SHOWN].tolist() for name in ("arc", "people", "steps")), strict=True)
    lines = [
        f"  {street(network, arc)}: lets {counted(people, network._details.unit)} through "
        f"in {duration(steps, network.step)}"
        for arc, people, steps in rows
    ]
    return lines + _more(len(found["arc"]))


def _exit_lines(solution: Solution) -> list[str]:
    network = solution._network
    try:
        exits = solution.exit_loads()
    except TooLargeError:
        return ["The plan is too large to list by exit."]
    used = np.argsort(-exits["load"], kind="stable")[: np.count_nonzero(exits["load"])]
    lines = [f"Exits in use: {len(used):,} of {len(exits['exit']):,}."]
    for row in used[:_SHOWN]:
        room = "" if exits["room"][row] == math.inf else f" (room for {count(exits['room'][row])})"
        lines.append(
            f"  {plain(exits['exit'][row])}: {counted(exits['load'][row], network._details.unit)}{room}, "
            f"the last at {moment(int(exits['last_arrival'][row]), network.step)}"
        )
    return lines + _more(len(used))


def _more(total: int) -> list[str]:
    return [f"  and {total - _SHOWN:,} more"] if total > _SHOWN else []
