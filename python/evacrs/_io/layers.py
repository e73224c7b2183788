"""Layers and tables with coordinates, as the streets and places of a map."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from evacrs._columns import show
from evacrs._errors import InputError
from evacrs._io.header import TIME_UNITS, Fields, key, spellings, stated_unit
from evacrs._io.ids import node_indices
from evacrs._io.sources import POSITION, Layer
from evacrs._io.table import Table
from evacrs._streets.frame import DEGREES, crs_text
from evacrs._streets.inputs import TAGS, Floats, Lines, Places, note
from evacrs._streets.tags import KMH, METRES

STREETS: Fields = dict.fromkeys(TAGS, ()) | {
    "highway": ("fclass", "road_class", "class", "road_type", "facility_type"),
    "name": ("street", "street_name", "st_name", "road_name", "fullname"),
    "oneway": ("direction",),
    "maxspeed": ("speed_kph", "speed_kmh", "speed_mph", "speed_limit", "speed"),
    "lanes": ("num_lanes", "n_lanes"),
    "width": ("width_m", "width_ft", "road_width"),
    "other_tags": (),
    "geometry": POSITION["geometry"],
}
ZONE: Fields = {"geometry": POSITION["geometry"]}
HAZARD: Fields = {
    "minutes": spellings("min arrival_min arrival_minutes arrival_mi arrival_time_min time_min t_min"),
    "seconds": spellings(
        "sec arrival_s arrival_sec arrival_seconds arrival_se arrival_time_s time_s t_s "
        "arrival arrival_time arrival_ti time"
    ),
    **ZONE,
}

_HSTORE = re.compile(r'"([^"]+)"=>"([^"]*)"')


def layer_lines(layer: Layer, notes: list[str]) -> Lines:
    table, geometry = layer.table, _geometry(layer)
    parts, row = shapely.get_parts(geometry, return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, parent = shapely.get_parts(parts, return_index=True)
        row = row[parent]
    is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
    parts, row = parts[is_line], row[is_line]
    if not len(parts):
        raise InputError(f"{table.label} has no lines, so it cannot be the streets")
    note(notes, "Features of the streets left out as no valid lines", len(table) - len(np.unique(row)))
    points = _finite(table, parts, row)
    # As complex numbers, points sort and compare in one pass.
    vertices, path = np.unique(points.view(np.complex128).ravel(), return_inverse=True)
    if renamed := [
        f"{column} as {name}"
        for name, column in table.headers.items()
        if key(column) != key(name) and name in TAGS
    ]:
        notes.append(f"Columns of {table.name} read under another name: {', '.join(renamed)}.")
    rows = row.tolist()
    return Lines(
        label=table.label,
        crs=crs_text(layer.crs, table.label),
        xy=vertices.view(np.float64).reshape(-1, 2),
        path=path,
        offsets=np.append(0, np.cumsum(shapely.get_num_coordinates(parts))),
        tags={name: [cells[index] for index in rows] for name, cells in _tags(table).items()},
    )


def _tags(table: Table) -> dict[str, list[str]]:
    tags = {name: cells for name, cells in table.cells.items() if name in TAGS}
    for name, units in (("width", METRES), ("maxspeed", KMH)):
        unit = stated_unit(table.headers.get(name, ""))
        if unit and unit in units:
            tags[name] = [f"{cell} {unit}" if cell[-1:].isdigit() else cell for cell in tags[name]]
    if "other_tags" in table:  # GDAL's conversion of OpenStreetMap, whose lines include rivers and fences
        others = [dict(_HSTORE.findall(cell)) for cell in table.text("other_tags")]
        tags = {name: [each.get(name, "") for each in others] for name in TAGS} | tags
        tags["highway"] = [kind or "no" for kind in tags["highway"]]
    return tags


def layer_places(layer: Layer, role: str, lines: Lines, assumptions: list[str], notes: list[str]) -> Places:
    table, crs, vertices = layer.table, crs_text(layer.crs, layer.table.label), None
    if layer.geometry is None and "node" in table and not POSITION.keys() & table.cells.keys():
        if len(table) and not lines.ids:
            raise InputError(
                f"{table.label} has {show(table.text('node')[0])} and no coordinates, but the streets have "
                "no node ids. Give a file that exists, a layer, Shapely points or a table with x and y"
            )
        index = {str(node): vertex for vertex, node in enumerate(lines.ids)}
        vertices = node_indices(table, "node", index, lines.label)
        geometry, crs = shapely.points(lines.xy[vertices]), lines.crs
    else:
        geometry = _geometry(layer)
    if layer.geometry is None and key(table.headers.get("y", "")).startswith("lat"):
        crs = DEGREES
    if (blank := shapely.is_missing(geometry) | shapely.is_empty(geometry)).any():
        raise InputError(
            f"{table.place(int(blank.argmax()))} has no valid geometry; rows without: {blank.sum():,}"
        )
    if not len(table) and (role != "people" or table.label != role):
        raise InputError(f"{table.label} has no rows")
    _finite(table, geometry, np.arange(len(geometry)))
    least = {"zone": 2, "hazard": 1}.get(role, 0)
    if (flat := shapely.get_dimensions(geometry) < least).any():
        raise InputError(
            f"{table.place(int(flat.argmax()))} is a {geometry[flat][0].geom_type}, "
            f"but the {role} must be polygons"
        )
    names = [name or node for name, node in zip(table.text("name"), table.text("node"), strict=True)]
    places = Places(table.label, crs, geometry, np.zeros(len(table)), table.place, names, vertices)
    if role == "people":
        return replace(places, values=_counts(table, geometry, assumptions, notes))
    if role == "exits":
        return replace(places, values=_room(table, assumptions, notes))
    return replace(places, values=_arrival(table, assumptions, notes)) if role == "hazard" else places


def _geometry(layer: Layer) -> NDArray[Any]:
    table = layer.table
    if layer.geometry is not None:
        return layer.geometry
    if "x" in table or "y" in table:
        table.require("x", "y")
        return np.asarray(shapely.points(table.floats("x", signed=True), table.floats("y", signed=True)))
    if "geometry" not in table:
        raise InputError(
            f"{table.label} has no coordinates: it needs a WKT column geometry or, for points, "
            f"columns x and y or lon and lat. Its columns are: {table.listed()}"
        )
    cells = table.text("geometry")
    for row, cell in enumerate(cells):
        if cell.upper().count("COLLECTION") > 1:  # GEOS recurses into each without a limit.
            table.refuse(row, "geometry", "nests collections")
    try:
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(np.array(cells, object), on_invalid="ignore")
    except NotImplementedError as error:
        raise InputError(f"{table.label}, column {table.headers['geometry']}: {error}") from error
    for row in np.flatnonzero(shapely.is_missing(geometry))[:1].tolist():
        table.refuse(row, "geometry", "is not valid WKT")
    return np.asarray(geometry)


def _finite(table: Table, geometry: NDArray[Any], row: NDArray[Any]) -> Floats:
    points, index = shapely.get_coordinates(geometry, return_index=True)
    if not (finite := (np.abs(points) < 1e12).all(axis=1)).all():
        x, y = points[~finite][0]
        raise InputError(f"{table.place(int(row[index[~finite][0]]))}: ({x}, {y}) is not a place on any map")
    return np.ascontiguousarray(points)


def _counts(table: Table, geometry: NDArray[Any], assumptions: list[str], notes: list[str]) -> Floats:
    if "people" in table:
        assumptions.append(f"People are counted by column {table.headers['people']} of {table.name}.")
        return table.floats("people")
    advice = _naming("people")
    likely = [
        name for name in table.unused if re.search("pop|people|pers", name, re.IGNORECASE) and _no_id(name)
    ]
    if likely or (shapely.get_dimensions(geometry) > 0).any():
        raise InputError(
            f"{table.label} has no column that is sure to be the number of people; {advice}. "
            f"Its columns are: {table.listed()}"
        )
    assumptions.append(f"Each point of {table.name} is one person.")
    if others := [name for name in table.unused if _no_id(name)]:
        notes.append(
            f"Points taken as one person each: {len(table):,}. "
            f"If a column ({', '.join(others[:10])}) counts them, {advice}."
        )
    return np.asarray(shapely.get_num_geometries(geometry), np.float64)


def _naming(field: str) -> str:
    return f"name it with columns={{'{field}': NAME}} (--column {field}=NAME)"


def _no_id(name: str) -> bool:
    return not name.lower().endswith(("id", "name"))


def _room(table: Table, assumptions: list[str], notes: list[str]) -> Floats:
    room = table.floats("exit_capacity", blank=math.inf)
    if "exit_capacity" in table:
        assumptions.append(
            f"The room of each exit is column {table.headers['exit_capacity']} of {table.name}."
        )
        note(notes, "Exits with no room stated, taken as unlimited", table.text("exit_capacity").count(""))
        note(notes, "Exits with room for nobody", (room == 0).sum())
    else:
        assumptions.append("Every exit has room for all who come.")
        if likely := [name for name in table.unused if re.search("[ck]apa|room|beds", name, re.IGNORECASE)]:
            notes.append(
                f"Exits taken as unlimited: {len(table):,}. "
                f"If column {likely[0]} is their room, {_naming('exit_capacity')}."
            )
    return room


def _arrival(table: Table, assumptions: list[str], notes: list[str]) -> Floats:
    name = "minutes" if "minutes" in table else "seconds"
    if name not in table:
        raise InputError(
            f"{table.label} has no column minutes or seconds for the hazard's arrival; {_naming('minutes')}. "
            f"Its columns are: {table.listed()}"
        )
    column = table.headers[name]
    stated = TIME_UNITS.get(stated_unit(column) or key(column))
    unit, seconds = stated or TIME_UNITS[name]
    assumptions.append(f"The hazard arrives at the {unit} in column {column} of {table.name}.")
    if not stated and name == "seconds":
        notes.append(
            f"Arrival times with no unit, taken as seconds: {len(table):,}. "
            f"If column {column} holds minutes, {_naming('minutes')}."
        )
    return table.floats(name, blank=math.inf) * seconds
