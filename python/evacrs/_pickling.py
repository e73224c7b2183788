"""Integer columns in the fewest bytes, for pickles."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Packed(NamedTuple):
    values: NDArray[Any]
    dtype: str


def pack(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu" and value.size and value.min() >= 0:
        return Packed(value.astype(np.min_scalar_type(value.max())), value.dtype.name)
    return value


def unpack(value: Any) -> Any:
    return value.values.astype(value.dtype) if isinstance(value, Packed) else value
