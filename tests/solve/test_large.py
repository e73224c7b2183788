"""Networks beyond the reference, where the proof is the check."""

import csv

import numpy as np
import pytest

import evacrs
from checks import check_solution
from evacrs import _core
from evacrs._network.bridge import core_network
from evacrs._network.network import model_of
from examples import door, town


def test_a_trillion_people_through_one_door():
    network = door(10**12, 3, 2)
    solution = evacrs.solve(network, method="general")
    assert solution.time == 2 + -(-(10**12) // 3) - 1
    assert len(solution.flows()["arc"]) == 2
    check_solution(network, solution)


@pytest.mark.parametrize("people", [1, 10**9])
@pytest.mark.parametrize("objective", ["quickest", "earliest"])
def test_a_town(people, objective):
    network = town(12).derive(scale=people)
    check_solution(network, evacrs.solve(network, objective=objective))


@pytest.mark.parametrize("two_way", [False, True])
@pytest.mark.parametrize("capacities", [(2, 8), (50, 100)])
def test_a_long_road_with_cross_links_keeps_its_plan_small(two_way, capacities):
    rng, count = np.random.default_rng(5), 10_000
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
    assert len(solution.flows()["arc"]) < 200 * count


@pytest.mark.parametrize("gap", [0, "0.01%"])
def test_a_long_road_on_which_coarse_batches_stall(gap):
    rng, count = np.random.default_rng(23), 10_000
    far = rng.integers(100, count, 6)
    tail, head = np.r_[1:count, far], np.r_[: count - 1, rng.integers(0, far)]
    capacity, transit = rng.integers(2, 8, len(tail)), rng.integers(1, 10, len(tail))
    road = evacrs.Network(
        tail=tail, head=head, capacity=capacity, transit=transit, supply=rng.integers(0, 8, count), exits=[0]
    )
    evacrs.verify(road, evacrs.solve(road, gap=gap))


def test_a_large_town_has_one_answer_on_one_thread_and_two():
    network = town(105)
    one, two = (evacrs.solve(network, gap="2%", threads=threads) for threads in (1, 2))
    evacrs.verify(network, two)
    assert (one.certificate().threshold == two.certificate().threshold).all()
    assert all(np.array_equal(column, two.flows()[name]) for name, column in one.flows().items())


def test_nobody_waits_for_others_where_there_is_room():
    """A block of scattered groups would leave with the last of them."""
    count = 600
    road = evacrs.Network(
        tail=np.r_[1:count, count - 1],
        head=np.r_[: count - 1, count - 3],
        capacity=1000,
        transit=np.r_[np.full(count - 1, 2), 9],
        supply=np.ones(count, int),
        exits=[0],
    )
    solution = evacrs.solve(road)
    assert solution.method == "general"
    assert np.flatnonzero(solution.arrivals()).tolist() == list(range(0, 2 * count, 2))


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


def test_loops_that_a_trace_only_grazes_are_removed():
    """With one order of tracing, each pass takes only four more people off a loop through the first exit."""
    rows = [
        (1, 0, 5, 3622078708, 1221468651, np.inf),
        (0, 1, 3, 1, 0, np.inf),
        (2, 1, 4, 601403330, 0, np.inf),
        (1, 2, 1, 4, 807432157, np.inf),
        (3, 1, 3, 1, 7477126952, np.inf),
        (1, 3, 3, 0, 0, 5332981858),
        (3, 4, 2, 0, 0, 6178906526),
        (5, 3, 2, 1, 1249240524, 4951667565),
        (3, 5, np.inf, 1616258502, 0, np.inf),
        (6, 5, 2, 0, 0, 14289681183),
        (5, 6, 5, 3277054568, 0, np.inf),
        (1, 3, 3, 3, 0, np.inf),
        (3, 1, 5, 0, 1023640585, np.inf),
        (0, 2, 5, 2, 0, np.inf),
        (2, 0, 5, 3, 0, np.inf),
        (1, 2, 4, 4, 0, np.inf),
        (2, 1, 4, 2790555868, 0, 8056330493),
        (0, 1, 3, 2962626096, 0, np.inf),
        (1, 0, 2, 1, 0, np.inf),
        (2, 5, 2, 3, 0, np.inf),
        (5, 2, 3, 4, 0, 12257450153),
    ]
    names = ("tail", "head", "capacity", "transit", "opens", "closes")
    late = [{0: 11609170709, 9899101233: 1513889794}, 0, {0: 3424342573, 2815772739: 2968914690}]
    network = evacrs.Network(
        **dict(zip(names, zip(*rows, strict=True), strict=True)),
        supply=[1093530983, 13470598977, 13401022439, *late, 6985608697],
        exits=[0, 4, 6],
        exit_capacity={0: 29871323611, 6: 22631811939},
    )
    check_solution(network, evacrs.solve(network, partial=True))


def test_a_path_whose_plan_outgrows_the_tree_method():
    rng, count = np.random.default_rng(0), 20_000
    path = evacrs.Network(
        tail=np.r_[1:count],
        head=np.r_[: count - 1],
        capacity=rng.integers(5, 20, count - 1),
        transit=rng.integers(1, 9, count - 1),
        supply=rng.integers(0, 20, count),
        exits=[0],
    )
    solution = evacrs.solve(path)
    assert solution.method == "tree"
    evacrs.verify(path, solution)


@pytest.mark.parametrize("method", ["general", "tree"])
def test_a_broken_invariant_is_an_internal_error(method):
    network = town(4) if method == "general" else door(9, 1)
    failing = pytest.raises(evacrs.EvacrsError, match=r"internal error.*Please report")
    with failing as caught, core_network(model_of(network)) as core:
        _core.plan(core, method, 1, int(network.supply.sum()), None)
    assert type(caught.value) is evacrs.EvacrsError


def test_a_panic_is_an_internal_error():
    endless_flow = np.array([[0], [-(2**63)], [2**63 - 1], [2**62]])
    failing = pytest.raises(evacrs.EvacrsError, match=r"internal error.*overflow.*Please report")
    with failing, core_network(model_of(door(9, 1))) as core:
        _core.arrivals(core, endless_flow, 5)


@pytest.mark.parametrize("seed", range(3))
def test_earliest_arrival_with_billions_of_people_in_stages(seed):
    rng, count = np.random.default_rng(seed), 16
    tail = np.r_[1:count, rng.integers(0, count, 40)]
    head = np.r_[rng.integers(0, np.arange(1, count)), rng.integers(0, count, 40)]
    groups = rng.integers(1, 10**9, (count, 3)).tolist()
    network = evacrs.Network(
        tail=tail,
        head=head,
        capacity=rng.integers(1, 6, len(tail)),
        transit=rng.integers(0, 100, len(tail)),
        supply=[{0: first, start: second} for first, start, second in groups],
        exits=[0, 1],
    )
    evacrs.verify(network, evacrs.solve(network, objective="earliest"))
