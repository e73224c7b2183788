"""What must hold for every solution."""

from collections import Counter

import numpy as np
import pytest

import evacrs
import reference


def check_solution(network, solution):
    """The proof holds, and flows, routes, arrivals and exit loads describe one plan."""
    evacrs.verify(network, solution)
    flows, loads = solution.flows(), solution.exit_loads()
    tail, head, transit = network.tail.tolist(), network.head.tolist(), network.transit.tolist()
    on_arcs, by_exit, by_source, last_arrival = Counter(), Counter(), Counter(solution.stranded), {}
    for route in solution.routes():
        nodes = [route.source, *(head[arc] for arc in route.arcs)]
        assert [tail[arc] for arc in route.arcs] == nodes[:-1]
        assert len(set(nodes)) == len(nodes)
        assert nodes[-1] == route.exit
        assert route.amount > 0
        walk = sum(transit[arc] for arc in route.arcs)
        assert 0 <= route.depart[0] <= route.depart[1] <= route.arrive[1] - walk
        assert route.depart[0] + walk <= route.arrive[0] <= route.arrive[1] <= solution.time
        on_arcs.update(dict.fromkeys(route.arcs, route.amount))
        by_exit[route.exit] += route.amount
        by_source[route.source] += route.amount
        last_arrival[route.exit] = max(last_arrival.get(route.exit, -1), route.arrive[1])
    assert len({(route.source, route.arcs) for route in solution.routes()}) == len(solution.routes())

    planned = np.zeros(len(tail), dtype=flows["rate"].dtype)
    np.add.at(planned, flows["arc"], flows["rate"] * (flows["stop"] - flows["start"]))
    assert_same([on_arcs[arc] for arc in range(len(tail))], planned)
    assert_same([by_source[node] for node in network.nodes], network.supply)
    assert_same([by_exit[node] for node in network.exits], loads["load"])
    assert [last_arrival.get(node, -1) for node in network.exits] == loads["last_arrival"].tolist()
    if solution.time < 10**6:
        arrivals = solution.arrivals()
        assert len(arrivals) == solution.time + 1
        assert_same([arrivals.sum()], [solution.evacuated])
        assert arrivals[-1] > 0 or solution.evacuated == 0


def check_against_reference(case, solution):
    """The reference saves as many, no sooner, and for earliest arrival as many by every step."""
    deadline, time = solution.deadline, solution.time
    most = reference.most_ever_safe(case) if deadline is None else reference.most_safe(case, deadline)
    assert_same([solution.evacuated], [most])
    assert reference.most_safe(case, time) == most
    assert time == 0 or reference.most_safe(case, time - 1) < most
    if solution.objective == "earliest":
        assert_same(
            solution.arrivals().cumsum(), [reference.most_safe(case, step) for step in range(time + 1)]
        )


def assert_same(ours, theirs):
    ours, theirs = np.asarray(ours).tolist(), np.asarray(theirs).tolist()
    if ours != theirs:
        assert not all(type(value) is int for value in ours + theirs)
        assert ours == pytest.approx([float(value) for value in theirs], rel=1e-9, abs=1e-9)
