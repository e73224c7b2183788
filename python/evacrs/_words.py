"""Numbers, times and places as a planner reads them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from evacrs._network import Network


def count(amount: float) -> str:
    if amount == int(amount):
        return f"{int(amount):,}"
    return f"{amount:,.2f}".rstrip("0").rstrip(".") if amount >= 1 else f"{amount:.3g}"


def counted(amount: float, plural: str) -> str:
    """As in "1 person" and "2 people"."""
    singular = "person" if plural == "people" else plural.removesuffix("s")
    return f"{count(amount)} {singular if amount == 1 else plural}"


def clock(seconds: float) -> str:
    """As in "1 h 4 min" and "38 min 5 s"."""
    if seconds < 60:
        return f"{count(seconds)} s"
    minutes, rest = divmod(round(seconds), 60)
    parts = [(minutes // 60, "h"), (minutes % 60, "min"), (rest, "s")]
    return " ".join(f"{value:,} {unit}" for value, unit in parts if value)


def duration(steps: int, step: float | None) -> str:
    return counted(steps, "steps") if step is None else f"{clock(steps * step)} ({counted(steps, 'steps')})"


def moment(steps: int, step: float | None) -> str:
    return f"step {steps:,}" if step is None else clock(steps * step)


def plain(value: object) -> str:
    """Users' text with nothing in it that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in str(value))


def street(network: Network, arc: int) -> str:
    ids = network._columns.ids
    place = f"arc {arc}, {plain(ids[network._tail[arc]])} -> {plain(ids[network._head[arc]])}"
    return (
        f"{plain(network.names[arc])} ({place})"
        if network.names is not None and network.names[arc]
        else place
    )


def some(items: Iterable[str], total: int, shown: int = 3, separator: str = ", ") -> str:
    """The first few of `total` items."""
    text = separator.join(islice(items, shown))
    return text if total <= shown else f"{text} and {total - shown:,} more"
