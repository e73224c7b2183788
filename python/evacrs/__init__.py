"""Exact evacuation times, routes and bottlenecks, with a proof."""

from evacrs import layered
from evacrs._bottlenecks import Bottlenecks
from evacrs._core import __version__
from evacrs._demo import demo
from evacrs._errors import (
    EvacrsError,
    InfeasibleError,
    InputError,
    MissingExtraError,
    TimeLimitError,
    TooLargeError,
    VerificationError,
)
from evacrs._grid import Grid
from evacrs._io import read
from evacrs._many import solve_many
from evacrs._network import Network
from evacrs._progress import Progress
from evacrs._report import export, report
from evacrs._routes import Route
from evacrs._solution import Certificate, Solution, load
from evacrs._solve import solve
from evacrs._verify import verify

__all__ = [
    "Bottlenecks",
    "Certificate",
    "EvacrsError",
    "Grid",
    "InfeasibleError",
    "InputError",
    "MissingExtraError",
    "Network",
    "Progress",
    "Route",
    "Solution",
    "TimeLimitError",
    "TooLargeError",
    "VerificationError",
    "__version__",
    "demo",
    "export",
    "layered",
    "load",
    "read",
    "report",
    "solve",
    "solve_many",
    "verify",
]
