"""The model by brute force: one copy of each node per step, and a textbook maximum flow.

It takes the arguments of `Network` as lists and dicts of exact numbers, and imports nothing from evacrs.
"""

from collections import defaultdict, deque
from math import inf


def releases(case):
    """Each group of people as (node, step, amount)."""
    supply = case["supply"]
    for node, people in supply.items() if isinstance(supply, dict) else enumerate(supply):
        for step, amount in people.items() if isinstance(people, dict) else [(0, people)]:
            yield node, step, amount


def total(case):
    return sum(amount for _, _, amount in releases(case))


def arcs(case):
    """Each arc as (tail, head, capacity, transit, opens, closes)."""
    count = len(case["tail"])
    opens, closes = case.get("opens") or [0] * count, case.get("closes") or [inf] * count
    return list(
        zip(case["tail"], case["head"], case["capacity"], case["transit"], opens, closes, strict=True)
    )


def most_safe(case, horizon):
    """The most people who can be safe by the step `horizon`."""
    spare = defaultdict(lambda: defaultdict(int))
    nodes = {*case["tail"], *case["head"], *case["exits"], *(node for node, _, _ in releases(case))}
    for node, step, amount in releases(case):
        if step <= horizon:
            spare["source"][node, step] += amount
    for step in range(horizon):
        for node in nodes:
            spare[node, step][node, step + 1] = inf
    for tail, head, capacity, transit, opens, closes in arcs(case):
        for step in range(horizon - transit + 1):
            if opens <= step < closes:
                spare[tail, step][head, step + transit] += capacity
    for node in case["exits"]:
        spare[node, horizon]["sink"] = (case.get("exit_capacity") or {}).get(node, inf)
    return maximum_flow(spare)


def maximum_flow(spare):
    flow = 0
    while True:
        before, queue = {"source": None}, deque(["source"])
        while queue and "sink" not in before:
            here = queue.popleft()
            for there, amount in spare[here].items():
                if amount > 0 and there not in before:
                    before[there] = here
                    queue.append(there)
        if "sink" not in before:
            return flow
        path, there = [], "sink"
        while there != "source":
            path.append((before[there], there))
            there = before[there]
        amount = min(spare[here][there] for here, there in path)
        for here, there in path:
            spare[here][there] -= amount
            spare[there][here] += amount
        flow += amount


def most_ever_safe(case):
    """The most people who can be safe at all.

    After the last release, opening and closing, only the arcs that stay open are left, and given time
    they carry anyone. So they are made unlimited and instant from that step on.
    """
    events = [step for _, step, _ in releases(case)]
    events += [step + arc[3] for arc in arcs(case) for step in arc[4:] if step != inf]
    last = max(events, default=0)
    lasting = [
        (arc[0], arc[1], inf, 0, last, inf) for arc in arcs(case) if arc[2] > 0 and arc[4] < arc[5] == inf
    ]
    rows = arcs(case) + lasting
    names = ["tail", "head", "capacity", "transit", "opens", "closes"]
    return most_safe(case | {name: [row[column] for row in rows] for column, name in enumerate(names)}, last)


def least_time(case, people):
    """The least step by which that many can be safe. There must be one."""
    too_short, enough = -1, 0
    while most_safe(case, enough) < people:
        too_short, enough = enough, 2 * enough + 1
    while enough - too_short > 1:
        middle = (too_short + enough) // 2
        too_short, enough = (middle, enough) if most_safe(case, middle) < people else (too_short, middle)
    return enough


def evacuation_time(case):
    """The least step by which everyone can be safe, or None if there is none."""
    return least_time(case, total(case)) if most_ever_safe(case) == total(case) else None
