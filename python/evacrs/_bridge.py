"""The way into the Rust core, and the way back for its errors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from evacrs import _core
from evacrs._errors import EvacrsError, InfeasibleError, InputError, TooLargeError
from evacrs._network import Network

_ERRORS = {"input": InputError, "infeasible": InfeasibleError, "too large": TooLargeError}


@contextmanager
def core_network(network: Network, method: str = "general") -> Iterator[_core.Network]:
    """The network in whole units. A failure of the core within the block becomes an `EvacrsError`."""
    columns, scaled, count = network._columns, network._scaled, network._node_count
    with core_errors(network, method):
        yield _core.Network(
            (columns.tail, columns.head, scaled.capacity, columns.transit),
            None if columns.opens is None and columns.closes is None else network._windows(),
            scaled.people[:count],
            (columns.late_node, columns.late_step, scaled.people[count:]),
            (columns.exits, scaled.room),
        )


@contextmanager
def core_errors(network: Network | None = None, method: str = "general") -> Iterator[None]:
    """Turn a failure of the core into an `EvacrsError`, which names its place in `network`."""
    try:
        yield
    except _core.Failure as failure:
        kind, text, place = failure.args
        if kind == "not applicable":
            subject = getattr(network._columns, place[0])(place[1]) if network and place else "the network"
            raise InputError(f'method "{method}" does not apply: {subject} {text}') from None
        raise _ERRORS.get(kind, EvacrsError)(text) from None
