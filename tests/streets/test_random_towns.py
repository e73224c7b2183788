"""Towns on a coarse lattice, where lines overlap, touch and run along the edges of areas."""

import numpy as np
import pytest
from shapely import box

import evacrs
from streets.towns import layer, town


def random_town(random):
    def point():
        return tuple(random.integers(0, 7, 2) * 100.0)

    def area():
        x, y = point()
        return box(x, y, *(np.array([x, y]) + random.integers(1, 5, 2) * 100))

    def some(count):
        return [area() if random.random() < 0.4 else point() for _ in range(count)]

    lines = [[point() for _ in range(random.integers(2, 5))] for _ in range(random.integers(1, 9))]
    counts = random.integers(0, 400, 4) / random.choice([1, 8])
    options = {"mode": str(random.choice(["walk", "drive"])), "step": 10}
    if random.random() < 0.5:
        options["zone"] = layer(area(), area())
    if random.random() < 0.5:
        options["hazard"] = layer(area(), area(), seconds=random.integers(0, 900, 2))
    streets = layer(*lines, oneway=random.choice(["yes", "no", "-1"], len(lines)))
    exits = layer(*some(2), room=random.choice([np.nan, 0, 30], 2))
    return town(streets, layer(*some(4), pop=counts), exits, **options), counts.sum()


def test_everyone_is_evacuated_or_stranded():
    solved, seeds = 0, range(80)
    for seed in seeds:
        try:
            network, people = random_town(np.random.default_rng(seed))
        except evacrs.InputError as error:
            if not any(cause in str(error) for cause in ("the zone", "any length")):
                raise
            continue
        solution = evacrs.solve(network, partial=True)
        assert solution.evacuated + sum(solution.stranded.values()) == pytest.approx(people), seed
        solved += 1
    assert solved > 0.8 * len(seeds)
