"""Node ids, from the text of a file."""

from __future__ import annotations

import itertools
import re
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from evacrs._io.header import key
from evacrs._io.table import Table, shown

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,37}")


def typed_ids(ids: Sequence[str], *, mixed: bool = False) -> list[Hashable]:
    """Integers if every id is written as one, so that `007` never becomes 7. With `mixed`, id by id."""
    if mixed:
        return [int(text) if _WHOLE.fullmatch(text) else text for text in ids]
    return list(map(int, ids)) if all(map(_WHOLE.fullmatch, ids)) else list(ids)


def numbered(table: Table, name: str) -> dict[str, int]:
    """The row of each id in a column that may hold it only once."""
    index: dict[str, int] = {}
    for row, text in enumerate(table.ids(name)):
        if index.setdefault(text, row) != row:
            table.refuse(row, name, f"is repeated: row {table.row_numbers[index[text]]} has it too")
    return index


def node_indices(table: Table, name: str, index: Mapping[str, int], where: str) -> NDArray[np.int64]:
    """Look up a column of node ids."""
    ids = table.ids(name)
    found = np.fromiter(map(index.get, ids, itertools.repeat(-1)), np.int64, len(ids))
    for row in np.flatnonzero(found < 0).tolist():
        # A column of whole numbers with a gap in it comes out of pandas as 1.0, 2.0 and so on.
        found[row] = index.get(re.sub(r"^(-?[0-9]+)[.,]0+$", r"\1", ids[row]), -1)
        if found[row] < 0:
            alike = next(
                (f"; it has {shown(node)}" for node in index if _alike(node) == _alike(ids[row])), ""
            )
            table.refuse(row, name, f"is not a node of {where}{alike}")
    return found


def _alike(text: str) -> str:
    return key(text).lstrip("0")
