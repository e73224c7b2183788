"""Where nodes, arcs and exits are drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from evacrs._arrays import Floats, Indices, Mask
from evacrs._details import Shapes
from evacrs._network import Network
from evacrs._report.ground import Ground, ground
from evacrs._report.lines import arc_lines
from evacrs._report.schematic import schematic


@dataclass(frozen=True, eq=False)
class Layout:
    """In the network's own coordinates, unless it is a schematic."""

    xy: Floats
    """NaN for a node that is not drawn."""
    lines: Shapes
    ground: Ground
    is_schematic: bool
    mark_exit: Indices
    mark_node: Indices
    """Exit number `mark_exit[i]` is marked at this node: its own, or each of its entrances."""


def layout(network: Network) -> Layout:
    exits = network._exits.astype(np.int64)
    known = np.zeros(1, dtype=bool) if network.xy is None else np.isfinite(network.xy.sum(axis=1))
    if network.xy is None or 2 * known.sum() < len(known) or _is_one_spot(network.xy[known]):
        xy = schematic(network)
        return Layout(xy, arc_lines(network, xy, None), Ground(), True, np.arange(len(exits)), exits)

    xy, entrances = real_places(network, network.xy)
    units = ground(network.crs, network.xy[known])
    lines = arc_lines(network, xy, network._details.shapes)
    if units.degrees and np.ptp(network.xy[known, 0]) > 180:
        for points in (xy, lines.points):
            points[:, 0] %= 360  # The map crosses the date line.

    number = np.zeros(len(xy), dtype=np.int64)
    number[exits] = np.arange(len(exits))
    mark_exit = np.concatenate([number[exits], number[network._head[entrances]]])
    mark_node = np.concatenate([exits, network._tail[entrances]])
    drawn = np.isfinite(xy[mark_node, 0])
    return Layout(xy, lines, units, False, mark_exit[drawn], mark_node[drawn])


def real_places(network: Network, xy: Floats) -> tuple[Floats, Indices]:
    """`xy` with NaN for each exit that is no real place, and the arcs into those."""
    known = np.isfinite(xy.sum(axis=1))
    xy, entrances = np.where(known[:, None], xy, np.nan), np.flatnonzero(_entrances(network, known))
    xy[network._head[entrances]] = np.nan
    return xy, entrances


def _is_one_spot(xy: Floats) -> bool:
    return bool((xy == xy[0]).all())


def _entrances(network: Network, known: Mask) -> Mask:
    """The arcs into exits that are no real place: those with no coordinates, and super-sinks.

    A super-sink gathers several places by arcs that take no time and can carry everyone at once.
    """
    count, head = network._node_count, network._head
    free = (network.transit == 0) & (network._scaled.capacity >= network._scaled.people.sum())
    ways_in = np.bincount(head, minlength=count)
    gathers = (ways_in > 1) & (np.bincount(head[free], minlength=count) == ways_in)
    is_exit = np.zeros(count, dtype=bool)
    is_exit[network._exits] = True
    found: Mask = (is_exit & (~known | (gathers & (network._units_by_node() == 0))))[head]
    return found
