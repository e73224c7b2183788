"""The time-expanded network, and outside solvers on it. Only their solving is timed."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import thinhpf
from numpy.typing import NDArray
from ortools.graph.python import max_flow, min_cost_flow
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

import evacrs

SOURCE, SINK = 0, 1
Whole = NDArray[np.int64]


@dataclass
class Expansion:
    node_count: int
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    capacity: NDArray[np.int32]
    transit: NDArray[np.int32]
    people: int


def expand(network: evacrs.Network, horizon: int) -> Expansion:
    """Only the copies that someone can reach and still get out from. All exits are the sink.

    The network has whole amounts and no planning constraints.
    """
    count = len(network.nodes)
    position = {node: index for index, node in enumerate(network.nodes)}
    tail, head = (
        np.array([position[node] for node in ends.tolist()]) for ends in (network.tail, network.head)
    )
    is_exit = np.isin(np.arange(count), [position[node] for node in network.exits])
    useful = (network.capacity > 0) & (tail != head) & ~is_exit[tail]
    tail, head, transit = tail[useful], head[useful], network.transit[useful]
    sources = np.flatnonzero((network.supply > 0) & ~is_exit)
    people = int(network.supply[sources].sum())
    capacity = np.minimum(network.capacity[useful], people)

    first = _distances(count, tail, head, transit, sources, horizon + 1)
    last = horizon - _distances(count, head, tail, transit, np.flatnonzero(is_exit), horizon + 1)
    copies = np.where(is_exit, 0, np.maximum(last - first + 1, 0))
    at_step_0 = 2 + np.cumsum(copies) - copies - first

    arc, step = _ranges(first[tail], last[head] - transit + 1)
    arrival = np.where(is_exit[head[arc]], SINK, at_step_0[head[arc]] + step + transit[arc])
    node, wait = _ranges(first, np.where(is_exit, first, last))
    parts = [
        (np.full(len(sources), SOURCE), at_step_0[sources], network.supply[sources], 0 * sources),
        (at_step_0[node] + wait, at_step_0[node] + wait + 1, np.full(len(node), people), 0 * node),
        (at_step_0[tail[arc]] + step, arrival, capacity[arc], transit[arc]),
    ]
    columns = (np.concatenate(column).astype(np.int32) for column in zip(*parts, strict=True))
    return Expansion(2 + int(copies.sum()), *columns, people)


def _distances(count: int, tail: Whole, head: Whole, transit: Whole, starts: Whole, most: int) -> Whole:
    # A sparse matrix would add parallel arcs up, so only the shortest of each is kept.
    order = np.lexsort((transit, head, tail))
    shortest = order[np.unique((tail * count + head)[order], return_index=True)[1]]
    graph = coo_array(
        (transit[shortest].astype(float), (tail[shortest], head[shortest])), shape=(count, count)
    )
    return np.minimum(dijkstra(graph.tocsr(), indices=starts, min_only=True), most).astype(np.int64)


def _ranges(start: Whole, stop: Whole) -> tuple[Whole, Whole]:
    """Each row's index and each value of `start[row]..stop[row]`."""
    lengths = np.maximum(stop - start, 0)
    row = np.repeat(np.arange(len(start)), lengths)
    return row, np.arange(len(row)) + (start - (np.cumsum(lengths) - lengths))[row]


def or_tools_seconds(graph: Expansion, started: Callable[[], object] = lambda: None) -> float:
    solver = max_flow.SimpleMaxFlow()
    solver.add_arcs_with_capacity(graph.tail, graph.head, graph.capacity.astype(np.int64))
    started()
    start = time.perf_counter()
    solver.solve(SOURCE, SINK)
    seconds = time.perf_counter() - start
    assert solver.optimal_flow() == graph.people, "OR-Tools does not get everyone out in that time"
    return seconds


def or_tools_within(graph: Expansion, limit: float) -> float | None:
    """`None` if it needs more than `limit` seconds, when it is stopped."""

    def run() -> None:
        sender.send(or_tools_seconds(graph, started=lambda: sender.send(None)))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=run)
    child.start()
    sender.close()
    receiver.recv()
    seconds = receiver.recv() if receiver.poll(limit) else None
    child.kill()
    child.join()
    return seconds


def pseudoflow_seconds(graph: Expansion) -> float:
    solver = thinhpf.hpf(
        graph.node_count, len(graph.tail), capacity_type="int32", label_order="hf", root_order="fifo"
    )
    solver.add_node(graph.node_count)
    solver.set_source(SOURCE)
    solver.set_sink(SINK)
    solver.add_edges(graph.tail.astype(np.uint32), graph.head.astype(np.uint32), graph.capacity)
    start = time.perf_counter()
    solver.mincut()
    seconds = time.perf_counter() - start
    assert solver.compute_maxflow() == graph.people, "pseudoflow does not get everyone out in that time"
    return seconds


def least_travel(graph: Expansion) -> int:
    """The fewest person-steps on arcs, by OR-Tools' minimum-cost flow."""
    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(graph.tail, graph.head, graph.capacity, graph.transit)
    solver.set_node_supply(SOURCE, graph.people)
    solver.set_node_supply(SINK, -graph.people)
    assert solver.solve() == solver.OPTIMAL
    return int(solver.optimal_cost())
