"""Networks beyond the reference, where the proof is the check."""

import csv

import numpy as np
import pytest

import evacrs
from checks import check_solution
from examples import town


def test_a_trillion_people_through_one_door():
    door = evacrs.Network(tail=[0], head=[1], capacity=3, transit=2, supply=[10**12, 0], exits=[1])
    solution = evacrs.solve(door, method="general")
    assert solution.time == 2 + -(-(10**12) // 3) - 1
    assert len(solution.flows()["arc"]) == 2
    check_solution(door, solution)


@pytest.mark.parametrize("people", [1, 10**9])
@pytest.mark.parametrize("objective", ["quickest", "earliest"])
def test_a_town(people, objective):
    network = town(12).derive(scale=people)
    check_solution(network, evacrs.solve(network, objective=objective))


@pytest.mark.parametrize("two_way", [False, True])
@pytest.mark.parametrize("capacities", [(2, 8), (50, 100)])
def test_a_long_road_with_cross_links_keeps_its_plan_small(two_way, capacities):
    rng, count = np.random.default_rng(5), 4000
    far = rng.integers(100, count, 6)
    tail, head = np.r_[1:count, far], np.r_[: count - 1, far - rng.integers(2, 100, 6)]
    tail, head = (np.r_[tail, head], np.r_[head, tail]) if two_way else (tail, head)
    network = evacrs.Network(
        tail=tail,
        head=head,
        capacity=rng.integers(*capacities, len(tail)),
        transit=rng.integers(1, 10, len(tail)),
        supply=rng.integers(0, 8, count),
        exits=[0],
    )
    solution = evacrs.solve(network)
    evacrs.verify(network, solution)
    assert solution.method == "general"
    assert len(solution.flows()["arc"]) < 50 * count


@pytest.mark.parametrize("seed", range(6))
def test_a_town_with_every_constraint(seed):
    plain, rng = town(14, seed), np.random.default_rng(seed)
    time, arcs = evacrs.solve(plain).time, len(plain.tail)
    network = evacrs.Network(
        tail=plain.tail,
        head=plain.head,
        capacity=plain.capacity,
        transit=plain.transit,
        supply=[{int(rng.integers(time // 3)): people} for people in plain.supply.tolist()],
        exits=plain.exits,
        exit_capacity=dict.fromkeys(plain.exits[1:], int(plain.supply.sum()) // 4),
        opens=np.where(rng.random(arcs) < 0.1, time // 5, 0),
        closes=np.where(rng.random(arcs) < 0.15, rng.integers(time // 4, time, arcs), np.inf),
    )
    check_solution(network, evacrs.solve(network, partial=True))
    check_solution(network, evacrs.solve(network, deadline=time // 2))


SMALL = ["sioux-falls", "arahama", "seaside", "chicago-sketch", "kochi", "padang", "streets-40", "gold-coast"]


@pytest.mark.parametrize("name", SMALL)
def test_real_networks(data, name):
    with (data / "answers.csv").open() as file:
        (known,) = (row for row in csv.DictReader(file) if row["name"] == name)
    network = evacrs.read(data / "networks" / name)
    solution = evacrs.solve(network)
    assert solution.time == int(known["time"])
    evacrs.verify(network, solution)
    if known["least_travel"]:
        flows = solution.flows()
        travel = ((flows["stop"] - flows["start"]) * flows["rate"]) @ network.transit[flows["arc"]]
        assert 1 <= travel / int(known["least_travel"]) <= 1.03
    if known["least_arrival_sum"]:
        earliest = evacrs.solve(network, objective="earliest")
        evacrs.verify(network, earliest)
        assert earliest.arrivals() @ np.arange(earliest.time + 1) == int(known["least_arrival_sum"])
