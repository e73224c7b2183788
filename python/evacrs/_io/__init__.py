"""Files and maps to `Network`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from evacrs._io.folder import read_folder
from evacrs._io.options import Options
from evacrs._network import Network


def read(source: Any, *, step: float | None = None) -> Network:
    return read_folder(Path(source), Options(step=step))
