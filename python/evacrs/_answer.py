"""What a solve claims, in whole units: all that `verify` checks and `save` keeps."""

from __future__ import annotations

from dataclasses import dataclass

from evacrs._arrays import Whole
from evacrs._pickling import pack, unpack

METHODS = ("grid", "layered", "tree", "general")
OBJECTIVES = ("quickest", "earliest")


@dataclass(eq=False)
class Answer:
    method: str
    time: int
    saved: int
    threshold: Whole
    """The cut that shows that `saved` cannot be safe before `time`."""
    deadline: int | None = None
    limit_threshold: Whole | None = None
    """With `partial`, the cut that shows that no more can be saved. It may hold `NEVER`."""
    cut_changes: Whole | None = None
    """For earliest arrival, a cut per step, as the columns step, node, threshold and rises."""
    flows: Whole | None = None
    """The columns arc, start, stop and rate, by arc and start. `None` until the plan is needed."""
    trusted: bool = True
    """False for a plan from a file that has not been checked yet."""

    @property
    def objective(self) -> str:
        return "quickest" if self.cut_changes is None else "earliest"

    def __getstate__(self) -> dict[str, object]:
        return {name: pack(value) for name, value in vars(self).items()}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({name: unpack(value) for name, value in state.items()})
