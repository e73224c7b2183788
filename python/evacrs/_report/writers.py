"""The files of an export."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evacrs._files import replacing
from evacrs._io.formulas import guarded
from evacrs._io.numbers import format_number
from evacrs._io.write import write_table
from evacrs._report.tables import Tables
from evacrs._solution import Solution


def write_layers(solution: Solution, targets: dict[str, Path]) -> None:
    """No file replaces an old one until all are written."""
    tables = Tables(solution)
    with ExitStack() as files:
        scratch: dict[Path, Path] = {}
        for layer, path in targets.items():
            # Opened in turn, so that an error names the file that was being written.
            if path not in scratch:
                scratch[path] = files.enter_context(replacing(path))
            if path.suffix.lower() == ".csv":
                write_table(
                    scratch[path], {name: _cells(each) for name, each in tables.columns(layer).items()}
                )
            else:
                from evacrs._report.gis import write_layer

                write_layer(tables, layer, scratch[path], path)


def _cells(column: NDArray[Any]) -> list[str]:
    values = np.ma.getdata(column).tolist()
    cells = np.array(list(map(guarded if column.dtype == object else format_number, values)), dtype=object)
    cells[np.ma.getmaskarray(column)] = ""
    return list(cells)
