"""A network's amounts in a unit that it shares with the plan under test."""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import NDArray

from evacrs._limits import UNLIMITED
from evacrs._network import Network
from evacrs._scaling import unscale


class Units:
    def __init__(self, network: Network, plan_scale: int) -> None:
        self.network = network
        self.scale = math.lcm(network._scaled.scale, plan_scale)
        self.plan_factor = self.scale // plan_scale
        self._factor = self.scale // network._scaled.scale
        self.node, self.step, people = network._unit_releases()
        self.people = self._converted(people)
        self.capacity, self.room = (
            self._converted(network._scaled.capacity),
            self._converted(network._unit_room()),
        )
        self.unlimited_arc = network._scaled.capacity == UNLIMITED
        self.unlimited_room = network._unit_room() == UNLIMITED
        self.opens, self.closes = network._windows()

    def _converted(self, units: NDArray[Any]) -> NDArray[Any]:
        return units if self._factor == 1 else units.astype(object) * self._factor

    def show(self, units: float) -> str:
        return "any number of" if units == math.inf else str(unscale(int(units), self.scale))
