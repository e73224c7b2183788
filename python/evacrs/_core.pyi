from collections.abc import Callable
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Failure",
    "Network",
    "__version__",
    "arrivals",
    "earliest_plan",
    "plan",
    "routes",
    "solve",
    "solve_partial",
]

_Whole: TypeAlias = NDArray[np.int64]
_Positions: TypeAlias = NDArray[np.uint32]
_Callback: TypeAlias = Callable[[int, int], object] | None

__version__: str

class Failure(Exception): ...

@final
class Network:
    def __new__(
        cls,
        arcs: tuple[_Positions, _Positions, _Whole, _Whole],
        windows: tuple[_Whole, _Whole] | None,
        supply: _Whole,
        releases: tuple[_Positions, _Whole, _Whole],
        exits: tuple[_Positions, _Whole],
    ) -> Network: ...

def solve(network: Network, method: str, callback: _Callback) -> tuple[str, int, _Whole]: ...
def solve_partial(
    network: Network, deadline: int | None, callback: _Callback
) -> tuple[int, _Whole, int, _Whole]: ...
def plan(network: Network, method: str, time: int, saved: int, callback: _Callback) -> _Whole: ...
def earliest_plan(network: Network, time: int, saved: int, callback: _Callback) -> tuple[_Whole, _Whole]: ...
def arrivals(network: Network, flows: _Whole, time: int) -> _Whole: ...
def routes(network: Network, flows: _Whole, time: int) -> tuple[_Whole, _Positions]: ...
