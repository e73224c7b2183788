"""The paper's grid: a 2-D array of people, and one sink toward which all arcs point."""

from __future__ import annotations

import operator
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evacrs import _columns, _core
from evacrs._bridge import core_errors
from evacrs._columns import show
from evacrs._errors import InputError, TooLargeError
from evacrs._grid_sums import Cells, Sums, cell_namer
from evacrs._limits import MAX_GRID_ARCS, MAX_GRID_SIDES
from evacrs._network import Network
from evacrs._scaling import Scaled

SIDES = {"above": (-1, 0), "the left": (0, -1), "the right": (0, 1), "below": (1, 0)}
"""From the sink to each of its neighbours, in the order of their arcs."""


class Grid:
    """A rectangle of cells, each with an arc to every neighbour that is nearer to the sink.

    The array is not copied. It is read once, here, and the time, the certificate and the arrivals
    come from that reading. Whatever needs single cells later (`to_network`, a plan, `verify`, saving)
    reads it again, and raises `InputError` if the people have changed.

    Args:
        supply: People per cell, as a 2-D array of any layout, such as a view or a memory map.
            Only what is not of an integer type, `float32` or `float64` is copied.
        sink: The `(row, column)` of the exit, counted from 0.
        capacity: People who may enter each arc per step: a positive real number or `inf`.
        transit: Whole steps that it takes to cross each arc.
        threads: The most threads that read the array. By default one per core.
    """

    _cells: Cells
    _sums: Sums
    _transit: int

    def __init__(
        self,
        supply: ArrayLike,
        *,
        sink: tuple[int, int],
        capacity: Any = 1,
        transit: int = 1,
        threads: int | None = None,
    ) -> None:
        array = _array(supply)
        limit = _columns.amounts([capacity], lambda _: "capacity", infinite=True)
        if limit[0] == 0:
            raise InputError("capacity is 0: nobody could move, so a grid needs a positive one")
        cells = Cells(array, _sink(sink, array.shape), limit, _columns.threads(threads))
        vars(self).update(_cells=cells, _transit=_columns.step(transit, "transit"), _sums=cells.sums())

    @property
    def supply(self) -> NDArray[Any]:
        """A read-only view of the caller's array."""
        return self._cells.array.view()

    @property
    def sink(self) -> tuple[int, int]:
        return self._cells.sink

    @property
    def capacity(self) -> Any:
        return self._cells.capacity.tolist()[0]

    @property
    def transit(self) -> int:
        return self._transit

    def to_network(self) -> Network:
        """The grid with its arcs built. Cell `(row, column)` is node `row * columns + column`.

        Arcs are in order of their tails, and a cell's vertical arc comes before its horizontal one.
        """
        self._require_few_arcs()
        self._require_unchanged()
        arguments = self._arguments()
        arguments["supply"] = self.supply.copy()
        return GridNetwork(Grid(**arguments))

    @property
    def _exit(self) -> int:
        return self.sink[0] * int(self.supply.shape[1]) + self.sink[1]

    def _gates(self) -> dict[str, int]:
        """The arc into the sink from each side that has one."""
        (rows, columns), gates = self.supply.shape, {}
        for side, (down, across) in SIDES.items():
            row, column = self.sink[0] + down, self.sink[1] + across
            if 0 <= row < rows and 0 <= column < columns:
                # Each earlier cell has two arcs, less one for the sink's row and one for its column.
                in_row, in_column = {-1: 0, 0: column, 1: columns}[down], row + (across > 0)
                gates[side] = 2 * (row * columns + column) - in_row - in_column
        return gates

    def _arguments(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in ("supply", "sink", "capacity", "transit")}
        return given | {"threads": self._cells.threads}

    def _require_few_arcs(self) -> None:
        rows, columns = self.supply.shape
        if (count := 2 * rows * columns - rows - columns) > MAX_GRID_ARCS:
            raise TooLargeError(
                f"a {rows:,} x {columns:,} grid has {count:,} arcs, which would not fit in memory (the limit "
                "is 2^25); its time, summary(), certificate() and arrivals() need none"
            )

    def _require_unchanged(self) -> None:
        try:
            now = self._cells.sums()
            same = now.scale == self._sums.scale and np.array_equal(now.people, self._sums.people)
        except InputError:
            same = False
        if not same:
            raise InputError("the supply array has changed since the Grid was made; make a new Grid")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Grid cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        self._require_unchanged()
        return self._arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        Grid.__init__(self, **state)

    def __repr__(self) -> str:
        rows, columns = self.supply.shape
        people = int(self._sums.people.sum()) / self._sums.scale
        return f"<Grid: {rows:,} x {columns:,} cells, {people:,.10g} people, sink {self.sink}>"


class GridNetwork(Network):
    """A grid's arcs, counted in the grid's unit. Where both round, a network's own unit may differ."""

    _grid: Grid
    """It owns its array. Pickles and saved files hold it in place of the arcs."""

    def __init__(self, grid: Grid) -> None:
        (rows, columns), sums = grid.supply.shape, grid._sums
        with core_errors():
            tail, head = _core.grid_arcs((rows, columns), grid.sink)
        row, column = np.divmod(np.arange(rows * columns), columns)
        super().__init__(
            tail=tail,
            head=head,
            capacity=grid.capacity,
            transit=grid.transit,
            supply=grid.supply.ravel(),
            exits=[grid._exit],
            xy=np.column_stack([column, rows - 1 - row]),
        )
        people, capacity = grid._cells.units(sums), np.full(len(tail), sums.capacity, dtype=np.int64)
        people.flags.writeable = capacity.flags.writeable = False
        scaled = Scaled(sums.scale, sums.rounded, people, capacity, self._scaled.room)
        vars(self).update(_grid=grid, _scaled=scaled)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._grid,)


def as_network(given: Network | Grid, user: str) -> Network:
    """`user` is the function that needs it."""
    if isinstance(given, Grid):
        return given.to_network()
    if not isinstance(given, Network):
        raise InputError(
            f"{user} needs a Network or a Grid, not {type(given).__name__}: "
            "see evacrs.read and Network.from_networkx"
        )
    return given


def _array(supply: Any) -> NDArray[Any]:
    try:
        array = np.asarray(supply).view()
    except ValueError as error:
        raise InputError("supply must be a 2-D array, but its rows differ in length") from error
    if array.ndim != 2:
        raise InputError(f"supply must be a 2-D array, but it has the shape {array.shape}")
    if not array.size:
        raise InputError(f"supply is empty: it has the shape {array.shape}")
    if sum(array.shape) > MAX_GRID_SIDES:
        raise InputError(
            f"supply has the shape {array.shape}: past the limit of 2^24 rows and columns together"
        )
    if np.ma.is_masked(supply):
        row, column = divmod(int(np.ma.getmaskarray(supply).argmax()), array.shape[1])
        raise InputError(f"supply at row {row}, column {column} is masked; use filled(0) if nobody is there")
    if isinstance(supply, list | tuple) and array.dtype.kind not in "biu":
        # NumPy would round a large whole number that stands beside a float, or turn both into text.
        exact = array.dtype.kind == "f" and not (np.abs(array) >= 2.0**53).any()
        array = array if exact else np.array(supply, dtype=object)
    if array.dtype.kind not in "biu" and array.dtype.char not in "fd":
        array = _columns.amounts(array.ravel(), cell_namer(array)).reshape(array.shape)
    array.flags.writeable = False
    return array


def _sink(sink: Any, shape: tuple[int, ...]) -> tuple[int, int]:
    try:
        row, column = map(operator.index, sink)
    except (TypeError, ValueError):
        raise InputError(f"sink must be a row and a column, as whole numbers, not {show(sink)}") from None
    if not (0 <= row < shape[0] and 0 <= column < shape[1]):
        raise InputError(
            f"sink ({show(row)}, {show(column)}) is outside the grid, "
            f"which has rows 0 to {shape[0] - 1} and columns 0 to {shape[1] - 1}"
        )
    return row, column
