"""The check that every random case of a special class goes through."""

from __future__ import annotations

from fractions import Fraction
from math import inf

import evacrs
import reference
from checks import check_solution


def reference_time(network: evacrs.Network) -> int | None:
    def exact(column):
        return [value if value == inf else Fraction(value) for value in column.tolist()]

    case = {name: getattr(network, name).tolist() for name in ("tail", "head", "transit")}
    case |= {"capacity": exact(network.capacity), "supply": exact(network.supply), "exits": network.exits}
    return reference.evacuation_time(case)


def check_agreement(given: evacrs.Network | evacrs.Grid, method: str) -> evacrs.Solution:
    """`method` proves its answer, and the general method and the reference give the same time."""
    solution = evacrs.solve(given, method=method)
    network = given.to_network() if isinstance(given, evacrs.Grid) else given
    assert solution.method == method
    check_solution(network, solution)
    assert solution.time == evacrs.solve(network, method="general").time == reference_time(network)
    return solution
