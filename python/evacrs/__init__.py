"""Exact evacuation times, routes and bottlenecks, with a proof."""

from evacrs._errors import (
    EvacrsError,
    InfeasibleError,
    InputError,
    MissingExtraError,
    TimeLimitError,
    TooLargeError,
    VerificationError,
)
from evacrs._network import Network

__all__ = [
    "EvacrsError",
    "InfeasibleError",
    "InputError",
    "MissingExtraError",
    "Network",
    "TimeLimitError",
    "TooLargeError",
    "VerificationError",
]
