"""Files of format version 1, as released. They are never rewritten."""

from fractions import Fraction
from math import inf
from pathlib import Path

import pytest

import evacrs
from checks import check_solution

FOLDER = Path(__file__).with_name("format_1")
ANSWERS = {
    "plain": (13, 45, "general", "quickest"),
    "earliest": (13, 45, "general", "earliest"),
    "constrained": (8, 20.5, "general", "quickest"),
    "rounded": (222, pytest.approx(314.159265), "tree", "quickest"),
    "huge": (2**60, 2**60 + 1, "tree", "quickest"),
    "grid": (4, 8, "grid", "quickest"),
    "layered": (4, 8, "layered", "quickest"),
    "partial": (5, 20, "general", "quickest"),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_it_loads_and_verifies(name):
    solution = evacrs.load(FOLDER / f"{name}.json")
    assert (solution.time, solution.evacuated, solution.method, solution.objective) == ANSWERS[name]
    check_solution(solution.network, solution)


def test_every_field_comes_back():
    solution = evacrs.load(FOLDER / "constrained.json")
    assert solution.deadline == 8
    assert solution.network == evacrs.Network(
        tail=["007", "007", (1, "b")],
        head=[(1, "b"), 2**70, 2**70],
        capacity=[inf, Fraction(1, 2), 3],
        transit=[2, 6, 1],
        supply={"007": {0: 30, 4: 2.5}, (1, "b"): 5},
        exits=[2**70, (1, "b")],
        exit_capacity={(1, "b"): 4},
        opens=[0, 0, 1],
        closes=[9, inf, 6],
        xy=[(0, 0), (1, 2.5), (float("nan"),) * 2],
        crs="EPSG:32610",
        step=2.5,
        names=["Rue de l'Église", "", "Quay"],
    )
