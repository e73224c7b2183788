"""Each planning constraint and question on a case that can be worked by hand."""

from math import inf

import pytest

import evacrs
from checks import check_solution
from examples import door, hall


def solved(network, **question):
    solution = evacrs.solve(network, **question)
    check_solution(network, solution)
    return solution


def shelters(near, far=inf):
    return evacrs.Network(
        tail=["home", "near"],
        head=["near", "far"],
        capacity=10,
        transit=[1, 5],
        supply={"home": 10},
        exits=["near", "far"],
        exit_capacity={"near": near, "far": far},
    )


def test_people_pass_through_a_full_shelter():
    solution = solved(shelters(4))
    loads, found = solution.exit_loads(), solution.bottlenecks()
    assert (solution.time, loads["load"].tolist(), loads["last_arrival"].tolist()) == (6, [4, 6], [1, 6])
    assert (found.cause, found.full_exits) == ("shelter room", ("near",))


@pytest.mark.parametrize(
    ("network", "time", "cause"),
    [
        (door(5, 5, 9), 9, "distance"),
        (door(50, 5, 2), 11, "congestion"),
        (door({0: 5, 20: 1}, 5, 2), 22, "late start"),
        (door(5, 5, 2, opens=7), 9, "closure"),
        (door(0, 5, 2), 0, "none"),
    ],
)
def test_what_sets_the_time(network, time, cause):
    solution = solved(network)
    assert (solution.time, solution.bottlenecks().cause) == (time, cause)
    assert cause == "none" or f"{cause} sets the time" in solution.summary().lower()


def test_bottlenecks_name_the_arcs_and_who_is_behind_them():
    found = solved(hall()).bottlenecks()
    assert (found["arc"].tolist(), found.behind) == ([2, 1], {"hall": 40, "lobby": 5})


def test_a_closure_forces_the_long_way():
    solution = solved(hall(closes=[inf, inf, 3]))
    assert (solution.time, solution.bottlenecks().closures) == (42, (2,))


def test_a_deadline_leaves_the_rest_at_home():
    solution = solved(door(50, 5, 2), deadline=4)
    assert (solution.time, solution.evacuated, solution.stranded) == (4, 15, {0: 35})
    assert solution.flows()["stop"].tolist() == [3]


def test_people_on_a_side_street_do_not_set_off_after_the_deadline():
    network = evacrs.Network(tail=[2, 1], head=[1, 0], capacity=2, transit=1, supply=[0, 9, 9], exits=[0])
    assert solved(network, deadline=1).stranded == {1: 7, 2: 9}


def test_a_late_deadline_does_not_slow_anyone():
    assert solved(hall(), deadline=10**15).time == 13


@pytest.mark.parametrize(
    ("network", "stranded", "why"),
    [
        (shelters(4, 3), {"home": 3}, "too little room"),
        (door(50, 5, 2, closes=4), {0: 30}, "closure"),
        (door(7, 0), {0: 7}, "no path"),
    ],
)
def test_people_who_cannot_get_out(network, stranded, why):
    with pytest.raises(evacrs.InfeasibleError, match=f"{why}.*partial=True") as caught:
        evacrs.solve(network)
    ((node, people),) = stranded.items()
    assert f"{people} people cannot get out (at node {node})" in str(caught.value)
    assert caught.value.stranded == stranded == solved(network, partial=True).stranded


def test_earliest_arrival_uses_the_short_way_first():
    arrivals = solved(hall(), objective="earliest").arrivals()
    assert arrivals.tolist() == [0, 3, 2, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 3]


def test_earliest_arrival_refuses_limited_room():
    with pytest.raises(evacrs.InputError, match="no plan need be best at every step"):
        evacrs.solve(shelters(4), objective="earliest")


@pytest.mark.parametrize(
    "arguments",
    [
        {"deadline": -1},
        {"deadline": 1.5},
        {"objective": "best"},
        {"method": "fast"},
        {"time_limit": -1},
        {"progress": 3},
        {"threads": 0},
    ],
)
def test_a_bad_question_is_named(arguments):
    with pytest.raises(evacrs.InputError, match=f"^{next(iter(arguments))} is "):
        evacrs.solve(hall(), **arguments)
