"""Building a network: forms of input, refusals, NetworkX and changed copies."""

import re
from math import inf, nan

import networkx
import numpy as np
import pandas
import pytest

import evacrs
from examples import HALL, hall

FAULTS = [
    ({"capacity": [4, nan, 3]}, "capacity of arc 1 ('hall' -> 'street') is nan"),
    ({"capacity": [4, 1, -3]}, "capacity of arc 2 ('lobby' -> 'street') is -3"),
    ({"capacity": [4, "wide", 3]}, "capacity of arc 1 ('hall' -> 'street') is 'wide'"),
    ({"capacity": [2**63, 1, 3]}, "is 9223372036854775808: that is past the integer limit"),
    ({"transit": [2, 6.5, 1]}, "is 6.5: time is counted in whole steps. Choose a finer step"),
    ({"transit": [2, inf, 1]}, "transit of arc 1 ('hall' -> 'street') is inf"),
    ({"transit": [2, 6]}, "transit has length 2, but there are 3 arcs"),
    ({"head": ["lobby"]}, "head has length 1"),
    ({"supply": {"hall": -1}}, "supply of node 'hall' is -1"),
    ({"supply": {"attic": 1}}, "a key of supply is 'attic'"),
    ({"supply": {"hall": 2**62, "lobby": 1}}, "past the limit of 2^62 people"),
    ({"supply": {"hall": {-1: 5}}}, "a step in the supply of node 'hall' is -1"),
    ({"supply": {"hall": {0.5: 5}}}, "a step in the supply of node 'hall' is 0.5"),
    ({"supply": {"hall": {3: nan}}}, "supply of node 'hall' at step 3 is nan"),
    ({"exits": ["roof"]}, "exits[0] is 'roof'"),
    ({"exits": []}, "at least one exit"),
    ({"nodes": ["hall", "lobby", "street", "hall"]}, "'hall'"),
    ({"nodes": ["hall", "lobby"]}, "'street'"),
    (
        {"opens": [0, 5, 0], "closes": 4},
        "arc 1 ('hall' -> 'street') closes at step 4, before it opens at step 5",
    ),
    ({"closes": [1, 2, 2.5]}, "closes of arc 2 ('lobby' -> 'street') is 2.5"),
    ({"exit_capacity": {"lobby": 3}}, "exit_capacity of node 'lobby' is 3: that node is no exit"),
    ({"xy": [(0, 0)]}, "xy has the shape (1, 2)"),
    ({"step": 0}, "step is 0"),
]


@pytest.mark.parametrize(("change", "message"), FAULTS)
def test_bad_input_names_the_place_and_the_value(change, message):
    with pytest.raises(evacrs.InputError, match=re.escape(message)) as caught:
        hall(**change)
    assert isinstance(caught.value, ValueError)


def test_node_order():
    assert hall().nodes == ("hall", "lobby", "street")
    assert hall(nodes=["street", "spare", "lobby", "hall"]).supply.tolist() == [0, 0, 5, 40]
    assert evacrs.Network(tail=[2], head=[0], capacity=1, transit=1, supply=[0, 0, 1], exits=[0]).nodes == (
        0,
        1,
        2,
    )


def test_any_hashable_id():
    one, two, out = (0, 1), frozenset("a"), 2**70
    network = hall(tail=[one, one, two], head=[two, out, out], supply={one: 40, two: 5}, exits=[out])
    assert {(route.source, route.exit) for route in evacrs.solve(network).routes()} == {
        (one, out),
        (two, out),
    }


def test_pandas_columns_in_and_tables_out():
    arcs = pandas.DataFrame(
        {name: HALL[name] for name in ("tail", "head", "capacity", "transit")}, index=[7, 5, 3]
    )
    network = evacrs.Network(**arcs, supply=pandas.Series(HALL["supply"]), exits=["street"])
    assert network == hall()
    assert list(pandas.DataFrame(evacrs.solve(network).flows())) == ["arc", "start", "stop", "rate"]


def test_networkx_round_trip_keeps_parallel_arcs_and_constraints():
    network = hall(
        head=["street"] * 3,
        supply={"hall": {0: 1.5, 4: 2}},
        opens=[0, 1, 0],
        closes=[inf, 9, inf],
        exit_capacity={"street": 50},
        xy=np.arange(6).reshape(3, 2),
        names=["a", "b", "c"],
        step=5,
    )
    assert evacrs.Network.from_networkx(network.to_networkx()) == network


def test_an_undirected_edge_is_an_arc_each_way():
    graph = networkx.Graph([("out", "in", {"width": 2, "walk": 3})])
    network = evacrs.Network.from_networkx(
        graph, capacity="width", transit="walk", supply={"in": 5}, exits=["out"]
    )
    assert (network.tail.tolist(), evacrs.solve(network).time) == (["out", "in"], 5)
    with pytest.raises(evacrs.InputError, match="no attribute 'capacity'"):
        evacrs.Network.from_networkx(graph, transit="walk", exits=["out"])


@pytest.mark.parametrize(
    ("change", "same"),
    [
        ({"close": [1]}, {"capacity": [4, 0, 3]}),
        ({"capacity": {2: 9}}, {"capacity": [4, 1, 9]}),
        ({"closes": {0: 7}}, {"closes": [7, inf, inf]}),
        ({"add_exits": {"lobby": 9}}, {"exits": ["street", "lobby"], "exit_capacity": {"lobby": 9}}),
        ({"add_exits": ["lobby"], "remove_exits": ["street"]}, {"exits": ["lobby"]}),
        ({"scale": 0.5}, {"supply": {"hall": 20, "lobby": 2.5}}),
    ],
)
def test_derive(change, same):
    original = hall()
    assert original.derive(**change) == hall(**same) != original == hall()


@pytest.mark.parametrize(
    "change", [{"close": [3]}, {"capacity": {-1: 2}}, {"remove_exits": ["hall"]}, {"scale": -1}]
)
def test_a_bad_change_is_named(change):
    with pytest.raises(evacrs.InputError, match=next(iter(change))):
        hall().derive(**change)
