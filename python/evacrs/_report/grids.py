"""What is special about drawing a grid."""

from __future__ import annotations

import numpy as np

from evacrs._grid import Grid, GridNetwork
from evacrs._grid_solution import GridSolution
from evacrs._network import Network
from evacrs._scaling import unscale
from evacrs._solution import Solution

MOST_CELLS = 40_000
"""A larger grid is drawn in blocks."""
_MOST_CHECKED_CELLS = 300_000
"""To check a grid is to build its arcs and its plan, at about 1 KB a cell."""
_BLOCKS_A_SIDE = 150


def grid_of(solution: Solution) -> Grid | None:
    if isinstance(solution, GridSolution):
        return solution._grid
    return solution.network._grid if isinstance(solution.network, GridNetwork) else None


def block_size(solution: Solution) -> int:
    if not isinstance(solution, GridSolution) or solution._grid.supply.size <= MOST_CELLS:
        return 1
    return -(-int(max(solution._grid.supply.shape)) // _BLOCKS_A_SIDE)


def is_too_large_to_check(solution: Solution) -> bool:
    return isinstance(solution, GridSolution) and solution._grid.supply.size > _MOST_CHECKED_CELLS


def in_blocks(grid: Grid, block: int) -> Network:
    """A node for each block of cells, one unit from the next, and no arcs."""
    grid._require_unchanged()
    rows, columns = (range(0, size, block) for size in grid.supply.shape)
    # Strip by strip, since the array may be far larger than memory.
    strips = (grid.supply[row : row + block].sum(axis=0, dtype=np.float64) for row in rows)
    people = np.concatenate([np.add.reduceat(strip, columns) for strip in strips])
    row, column = np.divmod(np.arange(len(people)), len(columns))
    sink = grid.sink[0] // block * len(columns) + grid.sink[1] // block
    xy = np.column_stack([column, len(rows) - 1 - row])
    return Network(tail=[], head=[], capacity=[], transit=[], supply=people, exits=[sink], xy=xy)


def people_behind(solution: Solution) -> float:
    assert isinstance(solution, GridSolution)
    return unscale(solution._solved.cut()[0], solution._scale)


def cell_name(grid: Grid, node: int) -> str:
    return "row {}, column {}".format(*divmod(node, grid.supply.shape[1]))


def gate_name(grid: Grid, arc: int) -> str:
    """Empty for an arc that does not end at the sink."""
    return next((f"Into the sink from {side}" for side, gate in grid._gates().items() if gate == arc), "")
