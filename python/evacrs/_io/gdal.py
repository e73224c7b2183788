"""Map layers through pyogrio, after checks that keep GDAL to the file itself and within the limits."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import pyogrio.raw
import shapely
from numpy.typing import NDArray

from evacrs._errors import EvacrsError, InputError
from evacrs._io import limits
from evacrs._io.archive import ARCHIVE_SUFFIXES, STREAM_SUFFIXES, open_zip
from evacrs._io.sheet import files_in
from evacrs._io.text import marked_encoding, read_text
from evacrs._io.xml import parse_xml

_LAYER_SUFFIXES = (
    ".shp",
    ".gpkg",
    ".geojson",
    ".json",
    ".fgb",
    ".gdb",
    ".gml",
    ".kml",
    ".tab",
    ".mif",
    ".sqlite",
)
_NAMES = {
    "streets": "street|road|edge|link|line|network|way",
    "people": "people|pop|person|resident|census|home",
    "exits": "exit|shelter|safe|refuge",
    "zone": "zone|danger",
    "hazard": "hazard|flood|inundation|arrival",
}
_SHAPES = {"streets": "Line|Curve", "people": "Point|Polygon", "exits": "Point|Polygon"}
# Descriptions that make GDAL open other files, call a server or run a pipeline.
_INDIRECT = re.compile(rb"<OGR\w*DataSource|WFS_Capabilities|gdal_streamed_alg|<GDAL\w", re.IGNORECASE)
_LINKED_CRS = re.compile(rb'"crs"\s*:\s*\{[^}]{0,1000}"(?:link|url|href)"', re.IGNORECASE)
_JSON_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_TOP = 65536


@dataclass(frozen=True)
class RawLayer:
    label: str
    crs: str | None
    geometry: NDArray[Any]
    header: list[str]
    columns: Sequence[NDArray[Any]]


@dataclass(frozen=True)
class _Dataset:
    path: Path
    content: str | bytes
    size: int
    options: dict[str, str] = field(default_factory=dict)


def read_layer(path: Path, layer: str | None, role: str, notes: list[str]) -> RawLayer:
    """Read the layer named, or else the one that suits `role`, from a file or a folder of files."""
    files = [path]
    if path.is_dir() and path.suffix.lower() != ".gdb":
        files = [file for file in files_in(path) if file.suffix.lower() in _LAYER_SUFFIXES]
    with _gdal_errors(path):
        datasets = [_checked(file, notes) for file in files]
        found = [(dataset, name, shape) for dataset in datasets for name, shape in _layers(dataset, layer)]
        dataset, name = _choose(path, found, layer, role)
        label = str(dataset.path) + (f":{name}" if len(found) > len(datasets) else "")
        # pyogrio allocates for the count that the file declares.
        count = pyogrio.read_info(dataset.content, layer=name, **dataset.options)["features"]
        if count > min(limits.ROWS, dataset.size):
            raise InputError(
                f"{label} declares {count:,} features, "
                f"more than it can hold or than the limit of {limits.ROWS:,}"
            )
        try:
            meta, _, wkb, columns = _read(dataset, name, None)
        except UnicodeDecodeError:
            meta, _, wkb, columns = _read(dataset, name, "cp1252")
            notes.append(f"{dataset.path.name} is not UTF-8 and was read as Windows-1252.")
        if wkb is None:
            raise InputError(f"{label} has no geometry")
        if len(wkb) < count and dataset.path.suffix.lower() != ".shp":  # A Shapefile counts deleted rows.
            raise InputError(f"{label} is damaged: {len(wkb):,} of its {count:,} features can be read")
        geometry = shapely.from_wkb(wkb, on_invalid="ignore")
    return RawLayer(label, meta["crs"], geometry, list(meta["fields"]), columns)


def _read(dataset: _Dataset, layer: str | None, encoding: str | None) -> Any:
    return pyogrio.raw.read(dataset.content, layer=layer, encoding=encoding, force_2d=True, **dataset.options)


@contextmanager
def _gdal_errors(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except EvacrsError:
        raise
    except Exception as error:  # pyogrio passes on GDAL's faults under many built-in classes
        if "not recognized" in str(error):
            raise InputError(f"{path} is damaged, or in no format that evacrs reads") from error
        raise InputError(f"cannot read {path}: {error}") from error


def _layers(dataset: _Dataset, wanted: str | None) -> list[tuple[str | None, str]]:
    if dataset.options:  # Listing takes no options, so it would fetch the schema.
        return [(wanted, "Unknown")]
    return [(name, shape) for name, shape in pyogrio.list_layers(dataset.content) if shape]


def _choose(
    path: Path, found: list[tuple[_Dataset, str | None, str]], layer: str | None, role: str
) -> tuple[_Dataset, str | None]:
    if not found:
        raise InputError(f"{path} holds no map layer, and no arcs.csv with nodes.csv")
    fitting = [each for each in found if layer is None or (each[1] or "").lower() == layer.lower()]
    if len(fitting) > 1:
        fitting = [each for each in fitting if re.search(_SHAPES.get(role, "Polygon") + "|Unknown", each[2])]
    if len(fitting) > 1:
        fitting = [each for each in fitting if re.search(_NAMES[role], each[1] or "", re.IGNORECASE)]
    if len(fitting) != 1:
        names = [str(name) for _, name, _ in found]
        problem = f"has no layer {layer}" if layer else f"does not show which layer holds the {role}"
        raise InputError(f"{path} {problem}. Name one of {', '.join(names[:20])}, as in {path}:{names[0]}")
    return fitting[0][:2]


def _checked(path: Path, notes: list[str]) -> _Dataset:
    # An absolute path, which GDAL cannot take for a URL or a connection string.
    name = str(path.absolute())
    if path.is_dir():
        return _Dataset(
            path, name, sum(limits.checked_size(file, limits.MAP_BYTES) for file in files_in(path))
        )
    size = limits.checked_size(path, limits.MAP_BYTES)
    if path.suffix.lower() in ARCHIVE_SUFFIXES + STREAM_SUFFIXES:
        raise InputError(f"{path} is compressed twice; unpack it first")
    with path.open("rb") as file:
        top = file.read(_TOP)
    if _INDIRECT.search(top):
        raise InputError(
            f"{path} points to data elsewhere, which evacrs does not follow; export the layer itself"
        )
    if top.startswith(b"PK\3\4"):
        with open_zip(path):
            pass
    if path.suffix.lower() == ".shp":
        _check_shapefile(path, top, size)
        return _Dataset(path, name, size)
    start = top.decode(marked_encoding(top) or "latin-1", "ignore").lstrip()[:1]
    if start in ("{", "[", "\x1e"):
        return _Dataset(path, _checked_json(path, notes), size)
    if start == "<":
        with path.open("rb") as file:
            parse_xml(file, path)
        if b"opengis.net/gml" in top or not re.search(rb"<(?:kml|gpx)\b", top):
            return _Dataset(path, name, size, {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO"})
    return _Dataset(path, name, size)


def _check_shapefile(path: Path, top: bytes, size: int) -> None:
    """GDAL reads what it can of a Shapefile with a part missing or cut short, and drops the rest."""
    parts = {file.suffix.lower(): file for file in files_in(path.parent) if file.stem == path.stem}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise InputError(f"{path} needs {path.stem}{missing[0]} beside it: a Shapefile is several files")
    shapes = (limits.checked_size(parts[".shx"], limits.MAP_BYTES) - 100) // 8
    table_size = limits.checked_size(parts[".dbf"], limits.MAP_BYTES)
    with parts[".dbf"].open("rb") as file:
        table = file.read(12)
    rows, header, row = (int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12)))
    if 2 * int.from_bytes(top[24:28], "big") > size or header + rows * row > table_size or rows != shapes:
        raise InputError(
            f"{path} is cut short or its parts do not belong together: {shapes:,} shapes and {rows:,} rows"
        )


def _checked_json(path: Path, notes: list[str]) -> bytes:
    """The file in UTF-8, whatever it was saved in."""
    content = read_text(path, notes).encode()
    plain = re.sub(rb"\\u00([4-7][0-9a-fA-F])", lambda code: bytes.fromhex(code[1].decode()), content)
    if _LINKED_CRS.search(plain) or _INDIRECT.search(plain[:_TOP]):
        raise InputError(f"{path} has a link for its CRS or data, which evacrs does not follow; remove it")
    brackets = np.frombuffer(_JSON_STRING.sub(b"", content).translate(None, _NOT_BRACKETS), np.uint8)
    opening = (brackets == ord("[")) | (brackets == ord("{"))
    if np.cumsum(opening.astype(np.int8) * 2 - 1, dtype=np.int32).max(initial=0) > limits.NESTING:
        raise InputError(f"{path} is nested deeper than the limit of {limits.NESTING} levels")
    return content
