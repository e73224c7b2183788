"""Solutions that keep their network compressed until it is needed, for sweeps over a generator."""

from __future__ import annotations

import pickle
import zlib
from functools import cached_property
from typing import Any

from evacrs._answer import Answer
from evacrs._network import Network
from evacrs._solution import Solution


class Shelf:
    """Scenarios mostly share their columns, and each distinct one is kept once."""

    def __init__(self) -> None:
        self._kept: dict[bytes, bytes] = {}

    def solution(self, network: Network, answer: Answer) -> Solution:
        columns, details = network.__getstate__()
        return _ShelvedSolution(
            network,
            answer,
            {name: self._keep(column) for name, column in columns.items()},
            self._keep(details),
        )

    def _keep(self, value: object) -> bytes:
        compressed = zlib.compress(pickle.dumps(value), level=1)
        return self._kept.setdefault(compressed, compressed)


class _ShelvedSolution(Solution):
    def __init__(self, network: Network, answer: Answer, columns: dict[str, bytes], details: bytes) -> None:
        self._answer, self._columns, self._details = answer, columns, details
        self._step, self._scale = network.step, network._scaled.scale

    @cached_property
    def _network(self) -> Network:  # type: ignore[override]
        network = object.__new__(Network)
        columns = {name: _restored(column) for name, column in self._columns.items()}
        network.__setstate__((columns, _restored(self._details)))
        return network


def _restored(compressed: bytes) -> Any:
    return pickle.loads(zlib.decompress(compressed))
