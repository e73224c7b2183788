"""The solution of a grid, which builds the arcs only for the tables that name them."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from evacrs import _core
from evacrs._answer import Answer
from evacrs._arrays import Whole
from evacrs._bottlenecks import Bottlenecks
from evacrs._bridge import core_errors
from evacrs._errors import TooLargeError
from evacrs._grid import SIDES, Grid
from evacrs._limits import MAX_TABLE_ROWS
from evacrs._network import Network
from evacrs._progress import Watch
from evacrs._scaling import unscale, unscale_column
from evacrs._solution import Certificate, Solution, Table
from evacrs._summary import grid_summary


class _GateBottlenecks(Bottlenecks):
    """`behind` lists cells, so it is made on first use."""

    _solution: Solution

    @cached_property
    def behind(self) -> dict[Any, float]:  # type: ignore[override]
        return Solution.bottlenecks(self._solution).behind


class GridSolution(Solution):
    """`_network` and `_answer` are made on first use, and what follows here needs neither."""

    def __init__(self, grid: Grid, watch: Watch | None = None, threads: int | None = None) -> None:
        sums, watch = grid._sums, watch or Watch(None, None)
        self._grid, self._threads, self._saved = grid, threads, int(sums.people.sum())
        watch.total, watch.scale = self._saved, sums.scale
        with core_errors():
            self._solved = _core.SolvedGrid(
                grid.supply.shape, grid.sink, sums.people, sums.capacity, grid.transit, watch
            )
        watch.report(self.time, self._saved)

    @cached_property
    def _network(self) -> Network:  # type: ignore[override]
        return self._grid.to_network()

    @cached_property
    def _answer(self) -> Answer:  # type: ignore[override]
        self._grid._require_few_arcs()
        return Answer("grid", self.time, self._saved, self.certificate().threshold)

    @property
    def time(self) -> int:
        return self._solved.time()

    @property
    def seconds(self) -> None:
        return None

    @property
    def method(self) -> str:
        return "grid"

    @property
    def objective(self) -> str:
        return "quickest"

    @property
    def deadline(self) -> None:
        return None

    @property
    def evacuated(self) -> float:
        return unscale(self._saved, self._scale)

    @property
    def rounded(self) -> bool:
        return self._grid._sums.rounded

    def exit_loads(self) -> Table:
        return {
            "exit": np.array([self._grid._exit], dtype=np.int64),
            "load": unscale_column(np.array([self._saved], dtype=np.int64), self._scale),
            "room": np.array([np.inf]),
            "last_arrival": np.array([self.time if self._saved else -1], dtype=np.int64),
        }

    def certificate(self) -> Certificate:
        if (count := self._grid.supply.size) > MAX_TABLE_ROWS:
            raise TooLargeError(
                f"one value for each of {count:,} cells would not fit in memory (the limit is 2^28)"
            )
        with core_errors():
            return Certificate(self._solved.thresholds(self._threads))

    def bottlenecks(self) -> Bottlenecks:
        steps = np.array(self._solved.cut()[1], dtype=np.int64)
        sides = np.argsort(-steps, kind="stable")[: np.count_nonzero(steps)]
        found = _GateBottlenecks(
            arc=np.array([self._grid._gates()[list(SIDES)[side]] for side in sides], dtype=np.int64),
            steps=steps[sides],
            people=unscale_column(steps[sides] * self._grid._sums.capacity, self._scale),
        )
        found.cause = "congestion" if len(sides) else "distance" if self.time else "none"
        found.closures, found.full_exits, found._solution = (), (), self
        return found

    def summary(self) -> str:
        return grid_summary(self, self._grid, unscale(self._solved.cut()[0], self._scale))

    def _prepare_summary(self, watch: Watch) -> None:
        """A grid's summary needs no plan."""

    @cached_property
    def _scale(self) -> int:
        return self._grid._sums.scale

    @property
    def _left_over(self) -> int:
        return 0

    @cached_property
    def _arrival_runs(self) -> Whole:
        with core_errors():
            runs = self._solved.arrivals()
        runs[0] = self._grid._exit
        return runs

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._grid,)
