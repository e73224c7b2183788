"""The input: arcs with a capacity and a transit time, people at nodes, and exits."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from evacrs import _derive, _networkx
from evacrs._arguments import Columns, Releases, check_arguments
from evacrs._arrays import Positions, Whole
from evacrs._columns import Column
from evacrs._details import Details
from evacrs._limits import NEVER
from evacrs._pickling import pack, unpack
from evacrs._scaling import Scaled, scale_amounts, unscale_column


class Network:
    """A directed multigraph with people and exits. It is validated, immutable and picklable.

    Columns may be lists, NumPy arrays or pandas columns, and are copied. A per-arc value may be
    one scalar for all arcs. Arcs keep their order, and results name an arc by its index.

    Args:
        tail, head: The node id at the start and at the end of each arc. Ids may be anything hashable.
        capacity: People who may enter each arc per step: a real number or `inf`.
        transit: Whole steps that it takes to cross each arc.
        supply: People, as a mapping by node id or an array in node order. A value of
            `{step: amount}` releases people over time.
        exits: The nodes at which people are safe.
        nodes: All ids, in the order wanted. By default `0..n-1` if `supply` is an array, and
            otherwise the order in which the arcs first mention them.
        xy, crs: A pair of coordinates per node (NaN if unknown) and their system, for maps.
        step: Seconds per step, for reporting.
        exit_capacity: Room by exit. An exit that it omits has no limit.
        opens, closes: Each arc may be entered at the steps `opens <= t < closes`. `inf` is never.
        names: A street name per arc, for reporting.
    """

    _columns: Columns
    _scaled: Scaled
    _details: Details

    def __init__(
        self,
        *,
        tail: Iterable[Any],
        head: Iterable[Any],
        capacity: Any,
        transit: Any,
        supply: Mapping[Any, Any] | Iterable[Any],
        exits: Iterable[Any],
        nodes: Iterable[Any] | None = None,
        xy: Any = None,
        crs: Any = None,
        step: float | None = None,
        exit_capacity: Mapping[Any, Any] | None = None,
        opens: Any = None,
        closes: Any = None,
        names: Iterable[str] | None = None,
    ) -> None:
        self._adopt(check_arguments(locals()), Details())

    def _adopt(self, columns: Columns, details: Details) -> None:
        scaled = scale_amounts(
            columns.people,
            (columns.capacity, lambda arc: f"capacity of {columns.arc(arc)}"),
            (columns.room, lambda row: f"exit_capacity of {columns.node(int(columns.exits[row]))}"),
        )
        for array in [*vars(columns).values(), *vars(scaled).values()]:
            if isinstance(array, np.ndarray):
                array.flags.writeable = False
        vars(self).update(_columns=columns, _scaled=scaled, _details=details)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        capacity: Any = "capacity",
        transit: Any = "transit",
        supply: Any = "supply",
        exits: Any = "exit",
        exit_capacity: Any = "exit_capacity",
        opens: Any = "opens",
        closes: Any = "closes",
        names: str = "name",
        x: str = "x",
        y: str = "y",
        crs: Any = None,
        step: float | None = None,
    ) -> Network:
        """A network from any NetworkX graph. An undirected edge is an arc each way.

        A string names an attribute of the edges or nodes. Anything else is the value itself, as
        for `Network`. `crs` and `step` default to the graph's attributes of those names.
        """
        return cls(**_networkx.graph_arguments(locals()))

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` keyed by arc index, with the attributes that `from_networkx` reads."""
        return _networkx.to_graph(self._arguments())

    def derive(
        self,
        *,
        close: Iterable[int] = (),
        capacity: Mapping[int, Any] | None = None,
        closes: Mapping[int, Any] | None = None,
        add_exits: Iterable[Any] | Mapping[Any, Any] = (),
        remove_exits: Iterable[Any] = (),
        scale: Any = 1,
    ) -> Network:
        """A changed copy. Nodes and arcs keep their positions.

        Args:
            close: Arcs that get capacity 0.
            capacity: New capacities, by arc.
            closes: New closing steps, by arc.
            add_exits: Nodes that become exits, or a mapping from each to its room.
            remove_exits: Exits that become plain nodes.
            scale: A factor for the people at every node.
        """
        changes = dict(locals())
        return Network(**_derive.changed_arguments(self._arguments(), changes))._with_details(self._details)

    @cached_property
    def nodes(self) -> tuple[Any, ...]:
        """The ids in node order."""
        return tuple(self._columns.ids.tolist())

    @property
    def tail(self) -> Column:
        """The id at the start of each arc."""
        return _frozen(self._columns.ids[self._tail])

    @property
    def head(self) -> Column:
        """The id at the end of each arc."""
        return _frozen(self._columns.ids[self._head])

    @property
    def capacity(self) -> Column:
        return self._columns.capacity.view()

    @property
    def transit(self) -> Whole:
        return self._columns.transit.view()

    @property
    def supply(self) -> Column:
        """People at each node, in node order, counting those who start late."""
        if not len(self._releases.node):
            return self._columns.people.view()
        return _frozen(unscale_column(self._units_by_node(), self._scaled.scale))

    @property
    def exits(self) -> tuple[Any, ...]:
        return tuple(self._columns.ids[self._exits].tolist())

    @property
    def exit_capacity(self) -> dict[Any, Any]:
        """The room of each exit that has a limit."""
        rooms = zip(self.exits, self._columns.room.tolist(), strict=True)
        return {node: room for node, room in rooms if room != math.inf}

    @property
    def opens(self) -> Column | None:
        """The step at which each arc opens, or `None` if all are open from the start."""
        return _with_infinity(self._columns.opens)

    @property
    def closes(self) -> Column | None:
        """The step at which each arc closes, or `None` if none ever does."""
        return _with_infinity(self._columns.closes)

    @property
    def xy(self) -> NDArray[np.float64] | None:
        return None if self._columns.xy is None else self._columns.xy.view()

    @property
    def names(self) -> Column | None:
        return None if self._columns.names is None else self._columns.names.view()

    @property
    def crs(self) -> str | None:
        return self._columns.crs

    @property
    def step(self) -> float | None:
        """Seconds per step."""
        return self._columns.step

    @property
    def _tail(self) -> Positions:
        return self._columns.tail

    @property
    def _head(self) -> Positions:
        return self._columns.head

    @property
    def _exits(self) -> Positions:
        return self._columns.exits

    @property
    def _node_count(self) -> int:
        return len(self._columns.ids)

    @property
    def _releases(self) -> Releases:
        """The late starts, by node and step."""
        columns = self._columns
        return Releases(columns.late_node, columns.late_step, columns.people[self._node_count :])

    def _unit_releases(self) -> Releases:
        """All people in whole units: one row per node for step 0, then the late starts."""
        count, late = self._node_count, self._releases
        node = np.concatenate([np.arange(count, dtype=np.uint32), late.node])
        return Releases(
            node, np.concatenate([np.zeros(count, dtype=np.int64), late.step]), self._scaled.people
        )

    def _units_by_node(self) -> Whole:
        units = self._scaled.people[: self._node_count].copy()
        np.add.at(units, self._releases.node, self._scaled.people[self._node_count :])
        return units

    def _unit_room(self) -> Whole:
        """The room of each node in whole units: 0 where it is no exit."""
        room = np.zeros(self._node_count, dtype=np.int64)
        room[self._exits] = self._scaled.room
        return room

    def _windows(self) -> tuple[Whole, Whole]:
        """`opens` and `closes` for every arc, with `NEVER` for infinity."""
        columns, count = self._columns, len(self._tail)
        opens = np.zeros(count, dtype=np.int64) if columns.opens is None else columns.opens
        return opens, np.full(count, NEVER, dtype=np.int64) if columns.closes is None else columns.closes

    def _arguments(self) -> dict[str, Any]:
        """The arguments that build this network again."""
        supply: Any = self._columns.people[: self._node_count]
        if len(self._releases.node):
            supply = supply.tolist()
            for node, step, amount in zip(*(column.tolist() for column in self._releases), strict=True):
                if not isinstance(supply[node], dict):
                    supply[node] = {0: supply[node]} if supply[node] else {}
                supply[node][step] = amount
        plain = ["tail", "head", "capacity", "transit", "exits", "exit_capacity", "opens", "closes"]
        shown = ["xy", "crs", "step", "names"]
        return {"nodes": self._columns.ids, "supply": supply} | {
            name: getattr(self, name) for name in plain + shown
        }

    def _with_details(self, details: Details) -> Network:
        copy = object.__new__(Network)
        vars(copy).update(_columns=self._columns, _scaled=self._scaled, _details=details)
        return copy

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network):
            return NotImplemented
        theirs = vars(other._columns)
        return all(_same(value, theirs[name]) for name, value in vars(self._columns).items())

    def __hash__(self) -> int:
        return hash((self._node_count, self._tail.tobytes(), self._head.tobytes()))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Network cannot be changed; use derive() for a changed copy")

    def __getstate__(self) -> tuple[dict[str, Any], Details]:
        fields = dataclasses.fields(Columns)
        return {field.name: pack(getattr(self._columns, field.name)) for field in fields}, self._details

    def __setstate__(self, state: tuple[dict[str, Any], Details]) -> None:
        self._adopt(Columns(**{name: unpack(value) for name, value in state[0].items()}), state[1])

    def __repr__(self) -> str:
        people = int(self._scaled.people.sum()) / self._scaled.scale
        return (
            f"<Network: {self._node_count:,} nodes, {len(self._tail):,} arcs, "
            f"{people:,.10g} {self._details.unit}, {len(self._exits):,} exits>"
        )


def _frozen(array: Column) -> Column:
    array.flags.writeable = False
    return array


def _with_infinity(steps: Whole | None) -> Column | None:
    if steps is None:
        return None
    never = steps == NEVER
    if not never.any():
        return steps.view()
    shown = steps.astype(np.float64 if steps[~never].max(initial=0) < 2**53 else object)
    shown[never] = math.inf
    return _frozen(shown)


def _same(ours: Hashable | Column, theirs: Any) -> bool:
    if isinstance(ours, np.ndarray) and isinstance(theirs, np.ndarray):
        return np.array_equal(ours, theirs, equal_nan=ours.dtype.kind == theirs.dtype.kind == "f")
    return not isinstance(ours, np.ndarray) and not isinstance(theirs, np.ndarray) and bool(ours == theirs)
