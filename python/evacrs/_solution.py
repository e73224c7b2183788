"""The result of a solve, with its tables made on demand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evacrs import _bottlenecks, _core, _saved, _summary
from evacrs._answer import Answer
from evacrs._arrays import Whole
from evacrs._bottlenecks import Bottlenecks
from evacrs._bridge import core_network
from evacrs._errors import TooLargeError
from evacrs._files import PathLike
from evacrs._limits import MAX_TABLE_ROWS
from evacrs._network import Network
from evacrs._progress import Watch
from evacrs._proof import check_answer
from evacrs._routes import Routes
from evacrs._scaling import unscale, unscale_column

Table = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Certificate:
    """Cuts over time, each with one step per node, in node order."""

    threshold: Whole
    """Shows that no plan has `evacuated` people safe before `time`."""
    limit_threshold: Whole | None = None
    """With `partial` or a deadline, shows that no plan saves more. `2**63 - 1` stands for never."""


class Solution:
    """An evacuation time with its plan and its proof. `solve` and `load` make one.

    The plan is worked out when a table first needs it, and all tables describe that one plan.
    Amounts are integers if all input was whole, and floats otherwise.
    """

    def __init__(self, network: Network, answer: Answer) -> None:
        self._network, self._answer = network, answer

    @property
    def network(self) -> Network:
        return self._network

    @property
    def time(self) -> int:
        """The least step by which `evacuated` people can be safe."""
        return self._answer.time

    @property
    def seconds(self) -> float | None:
        """`time` in seconds, or `None` if the network has no `step`."""
        return None if self._step is None else self.time * self._step

    @property
    def method(self) -> str:
        return self._answer.method

    @property
    def objective(self) -> str:
        return self._answer.objective

    @property
    def deadline(self) -> int | None:
        return self._answer.deadline

    @property
    def evacuated(self) -> float:
        """People who are safe by `time`, counting those who start on an exit."""
        return unscale(self._answer.saved, self._scale)

    @property
    def stranded(self) -> dict[Any, float]:
        """People who are left behind, by node. The plan does not move them."""
        return _bottlenecks.by_node(self._network, self._stranded_units()) if self._left_over else {}

    @property
    def rounded(self) -> bool:
        """Whether the input had no common unit, so that the answer is exact for rounded amounts."""
        return self._network._scaled.rounded

    @property
    def tolerance(self) -> float:
        """The most that rounding changed an amount, besides the last two bits of a float. 0 if exact."""
        return 1 / self._scale if self.rounded else 0.0

    def flows(self) -> Table:
        """The plan: `rate` people enter `arc` at each step `start <= t < stop`."""
        arc, start, stop, rate = self._plan()
        return {
            "arc": arc.copy(),
            "start": start.copy(),
            "stop": stop.copy(),
            "rate": unscale_column(rate, self._scale),
        }

    def routes(self) -> Routes:
        """A sequence of `Route`, one per source and path. No path visits a node twice."""
        return self._routes

    def arrivals(self) -> NDArray[Any]:
        """The people who become safe at each step `0..time`."""
        self._require_short_horizon()
        _, start, stop, rate = self._arrival_runs
        change = np.zeros(self.time + 2, dtype=np.int64)
        np.add.at(change, start, rate)
        np.subtract.at(change, stop, rate)
        return unscale_column(np.cumsum(change[:-1]), self._scale)

    def exit_loads(self) -> Table:
        """By `exit`: its `load`, its `room`, and the step of its `last_arrival` (-1 if there is none)."""
        network = self._network
        exits = network._exits
        if len(exits) == 1:
            load, last = np.array([self._answer.saved]), np.array([self.time if self._answer.saved else -1])
        else:
            node, _, stop, _ = self._arrival_runs
            last = np.full(network._node_count, -1, dtype=np.int64)
            np.maximum.at(last, node, stop - 1)
            load, last = self._exit_units()[exits], last[exits]
        return {
            "exit": network._columns.ids[exits],
            "load": unscale_column(load, self._scale),
            "room": network._columns.room.astype(np.float64),
            "last_arrival": last,
        }

    def certificate(self) -> Certificate:
        limit = self._answer.limit_threshold
        return Certificate(self._answer.threshold.copy(), None if limit is None else limit.copy())

    def bottlenecks(self) -> Bottlenecks:
        """The arcs that limit the time, most limiting first, with the `cause` and who is `behind` them."""
        self._require_trust()
        return _bottlenecks.of_time(self._network, self._answer)

    def summary(self) -> str:
        """The answer, what sets it and where people go, in a few lines."""
        self._require_trust()
        return _summary.summary(self)

    def save(self, path: PathLike) -> None:
        """Write the network, the plan and the proof as JSON. A failure leaves an older file as it was."""
        _saved.write(path, self.network, self._answer, self._plan())

    @cached_property
    def _step(self) -> float | None:
        return self._network.step

    @cached_property
    def _scale(self) -> int:
        return self._network._scaled.scale

    @property
    def _left_over(self) -> int:
        """The units of people who are not saved."""
        return (
            0
            if self._answer.limit_threshold is None
            else int(self._network._scaled.people.sum()) - self._answer.saved
        )

    def _plan(self, watch: Watch | None = None) -> Whole:
        """The flows in whole units. The same answer always gives the same plan."""
        answer = self._answer
        if answer.flows is None:
            with core_network(self._network, answer.method) as core:
                answer.flows = _core.plan(core, answer.method, answer.time, answer.saved, watch)
        return answer.flows

    def _prepare_summary(self, watch: Watch) -> None:
        """Work out the plan under `watch`, if `summary` will need it."""
        if len(self._network._exits) > 1 or self._left_over:
            watch.lower_bound, watch.total, watch.scale = self.time, self._answer.saved, self._scale
            self._plan(watch)

    def _require_trust(self) -> None:
        """Tables that reason about a loaded answer are only sound if it holds."""
        if not self._answer.trusted:
            check_answer(self._network, self._answer, self._plan(), self._scale)
            self._answer.trusted = True

    def _trusted_plan(self) -> Whole:
        self._require_trust()
        return self._plan()

    def _require_short_horizon(self) -> None:
        if self.time >= MAX_TABLE_ROWS:
            raise TooLargeError(
                f"one value for each of {self.time + 1:,} steps would not fit in memory (the limit is 2^28); "
                "flows() and routes() hold the same plan as runs"
            )

    @cached_property
    def _arrival_runs(self) -> Whole:
        """The columns node, start, stop and rate at which people become safe."""
        with core_network(self._network) as core:
            return _core.arrivals(core, self._trusted_plan(), self.time)

    @cached_property
    def _routes(self) -> Routes:
        with core_network(self._network) as core:
            return Routes(self._network, *_core.routes(core, self._trusted_plan(), self.time))

    def _exit_units(self) -> Whole:
        """By node."""
        node, start, stop, rate = self._arrival_runs
        load = np.zeros(self._network._node_count, dtype=np.int64)
        np.add.at(load, node, (stop - start) * rate)
        return load

    def _arc_units(self) -> Whole:
        """The units of people who take each arc."""
        arc, start, stop, rate = self._trusted_plan()
        total = np.zeros(len(self._network._tail), dtype=np.int64)
        np.add.at(total, arc, (stop - start) * rate)
        return total

    def _stranded_units(self) -> Whole:
        """By node."""
        network, carried = self._network, self._arc_units()
        left = network._units_by_node() - self._exit_units()
        # The sum into a node may wrap around, which cancels: what is left is below 2^63.
        np.add.at(left, network._head, carried)
        np.subtract.at(left, network._tail, carried)
        return left

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self.network, self._answer)

    def __repr__(self) -> str:
        return f"<Solution: time {self.time:,}, {self.evacuated:,} evacuated, method {self.method!r}>"


def load(path: PathLike) -> Solution:
    """Read a saved solution, with its network. It is not verified by loading."""
    return Solution(*_saved.read(path))
