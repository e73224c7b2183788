"""Networks that many tests share."""

import numpy as np

import evacrs

HALL = {
    "tail": ["hall", "hall", "lobby"],
    "head": ["lobby", "street", "street"],
    "capacity": [4, 1, 3],
    "transit": [2, 6, 1],
    "supply": {"hall": 40, "lobby": 5},
    "exits": ["street"],
}


def hall(**changes):
    """Everyone is out at step 13."""
    return evacrs.Network(**HALL | changes)


def door(supply, capacity, transit=0, **more):
    return evacrs.Network(
        tail=[0], head=[1], capacity=capacity, transit=transit, supply=[supply, 0], exits=[1], **more
    )


def path(supply, capacity=1, transit=1):
    nodes = np.arange(len(supply))
    return evacrs.Network(
        tail=nodes[1:], head=nodes[:-1], capacity=capacity, transit=transit, supply=supply, exits=[0]
    )


def town(side, seed=0):
    """A square of two-way streets with three exits. A side of 250 takes many seconds."""
    rng, node = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    one, other = np.r_[node[1:].ravel(), node[:, 1:].ravel()], np.r_[node[:-1].ravel(), node[:, :-1].ravel()]
    return evacrs.Network(
        tail=np.r_[one, other],
        head=np.r_[other, one],
        capacity=rng.integers(1, 6, 2 * len(one)),
        transit=rng.integers(1, 9, 2 * len(one)),
        supply=rng.integers(0, 30, node.size),
        exits=rng.choice(node.size, 3, replace=False),
    )
