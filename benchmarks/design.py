"""What to build: `improve` and `gains` where each option doubles one arc, contraflow, and warm starts.

python benchmarks/design.py NETWORKS [widen] [gains] [contraflow] [warm] [--only NAME] [--seconds 60]
"""

from __future__ import annotations

import argparse
import math
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from timing import best_seconds, line

import evacrs
from evacrs import _core
from evacrs._network.bridge import core_network
from evacrs._network.network import model_of

TARGETS = {
    "sioux-falls": (221, 198, 149, 158),
    "chicago-sketch": (349, 326, 281, 340),
    "streets-40": (431, 395, 386, 429),
    "gold-coast": (930, 893, 852, 769),
    "padang": (317, 309, 299, 288),
    "berlin": (759, 754, 720, 737),
}
"""The times to reach with budgets of 1, 3 and 10, and with each direction of a two-way street reversible."""


def doublings(network: evacrs.Network) -> list[evacrs.Widen]:
    return [evacrs.Widen([arc], by) for arc, by in enumerate(network.capacity.tolist())]


def improved(case: str, target: int, *arguments: object, **keywords: object) -> None:
    start = time.perf_counter()
    best = evacrs.improve(*arguments, **keywords)
    proof = "proved" if best.proved else f"bound {best.bound}"
    found = f"{best.solution.time}, {proof}, {len(best.chosen)} options, {time.perf_counter() - start:.1f} s"
    line(case, found, f"{target} or less", best.solution.time <= target)


def warm_share(network: evacrs.Network) -> float:
    """What a warm solve costs beside a cold one, with each of the eight busiest arcs of the cut doubled."""
    model, shares = model_of(network), []
    with core_network(model) as core:
        start = _core.search(core, None, keeps_flow=True)[0]
    cut = start.cuts()[0]
    across = model.capacity * np.maximum(cut[model.head] - cut[model.tail] - model.transit, 0)
    for arc in np.argsort(-across)[: min(8, np.count_nonzero(across))]:
        wider = model.capacity.copy()
        wider[arc] *= 2
        with core_network(replace(model, capacity=wider)) as core:
            solve = partial(_core.search, core, None)
            cold, warm = best_seconds([solve, partial(solve, start=start)], 3)
        shares.append(warm / cold)
    return geometric_mean(shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", type=Path)
    parser.add_argument("parts", nargs="*", default=["widen", "gains", "contraflow", "warm"])
    parser.add_argument("--only", nargs="+", default=list(TARGETS))
    parser.add_argument("--budgets", nargs="+", type=int, default=[1, 3, 10], choices=[1, 3, 10])
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    for name in args.only:
        network, targets = evacrs.read(args.networks / name), TARGETS[name]
        options = doublings(network)
        for budget in args.budgets if "widen" in args.parts else ():
            target = targets[(1, 3, 10).index(budget)]
            improved(
                f"{name}, budget {budget}", target, network, options, budget=budget, time_limit=args.seconds
            )
        if "gains" in args.parts:
            jobs = [lambda n=network: evacrs.solve(n), lambda n=network, o=options: evacrs.gains(n, o)]
            one, every = best_seconds(jobs, 3)
            line(f"{name}, gains", f"{len(options):,} arcs in {every / one:.0f} solves, {every:.1f} s")
        if "warm" in args.parts:
            share = warm_share(network)
            line(f"{name}, warm start", f"{share:.2f} of a cold solve", "at most a third", share <= 1 / 3)
        if "contraflow" in args.parts:
            ends = list(zip(network.tail.tolist(), network.head.tolist(), strict=True))
            opposite = {end[::-1] for end in ends}
            turns = [evacrs.Reverse([arc]) for arc, end in enumerate(ends) if end in opposite]
            improved(
                f"{name}, contraflow", targets[3], network, turns, budget=math.inf, time_limit=args.seconds
            )


if __name__ == "__main__":
    main()
