"""A grid of supplies from a table with no header."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from evacrs._errors import InputError
from evacrs._io.numbers import parse_number
from evacrs._io.sheet import Rows, read_sheet
from evacrs._io.table import Table


def read_grid(path: Path) -> NDArray[Any]:
    """A 2-D array of the file's numbers. A title above them and empty rows are skipped."""
    sheet = read_sheet(path, [], _fit)
    rows = {number: [cell.strip() for cell in row] for number, row in enumerate(sheet.rows, 1)}
    rows = {number: row for number, row in rows.items() if any(row)}
    first = next((number for number, row in rows.items() if any(map(_is_number, row))), None)
    if first is None:
        raise InputError(f"{sheet.label} holds no numbers")
    rows = {number: row for number, row in rows.items() if number >= first}
    width = max(max(column for column, cell in enumerate(row, 1) if cell) for row in rows.values())
    for number, row in rows.items():
        if len(row) < width:
            raise InputError(f"{sheet.label}, row {number}: {len(row)} cells, but another row has {width}")
    cells = [cell for row in rows.values() for cell in row[:width]]
    table = _Cells(
        sheet.label, {"supply": cells}, {}, [n for n in rows for _ in range(width)], sheet.delimiter
    )
    return table.numbers("supply").reshape(len(rows), width)


class _Cells(Table):
    """All cells as one column, row after row."""

    def column(self, row: int, name: str) -> str:
        return str(row - self.row_numbers.index(self.row_numbers[row]) + 1)


def _is_number(cell: str) -> bool:
    try:
        parse_number(cell.strip(), ".,")
    except ValueError:
        return False
    return True


def _fit(rows: Rows) -> float:
    """Numbers count for a delimiter and other cells against it, so `1,5;2,5` splits at the semicolon."""
    kinds = Counter(_is_number(cell) for row in rows for cell in row[:100] if cell.strip())
    return kinds[True] / (kinds.total() or 1)
