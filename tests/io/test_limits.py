import bz2
import os
import sqlite3
import zipfile

import geopandas
import pytest

from evacrs import InputError
from evacrs._io import limits, read
from fuzz.parsers import workbook_parts, zipped
from fuzz.samples import FOLDER, GEOJSON, GRAPHML, OSM, write

MAP = {"people": {1: 10}, "exits": [3]}
ENTITY = '<!DOCTYPE x [<!ENTITY a "text">]>'


def refused(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, {name: content}) / name, **({} if name.endswith("xlsx") else MAP))


@pytest.mark.parametrize("name", ["big.dat", "big.tntp", "big.osm", "big.osm.pbf", "big.gpkg", "big.zip"])
def test_file_size(tmp_path, name):
    with (tmp_path / name).open("wb") as sparse:
        sparse.truncate(limits.MAP_BYTES + 1)
    with pytest.raises(InputError, match="the limit for such a file"):
        read(tmp_path / name)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_pipe_is_not_waited_on(tmp_path):
    os.mkfifo(write(tmp_path, {"nodes.csv": FOLDER["nodes.csv"]}) / "arcs.csv")
    with pytest.raises(InputError, match="not a regular file"):
        read(tmp_path)


def test_expanded_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", limits.MIB)
    blank = b" " * (3 * limits.MIB)
    header = b"\x0a\x07OSMData\x18\x05"  # A block of 5 bytes that says it expands to 2^24.
    block = len(header).to_bytes(4, "big") + header + b"\x10\x80\x80\x80\x08"
    for name, content in {
        "a.osm.bz2": bz2.compress(blank),
        "a.zip": zipped({"a.shp": blank}),
        "a.xlsx": zipped({"a.xml": blank}),
        "a.osm.pbf": block,
    }.items():
        refused(tmp_path, name, content, "expands to more than")


def test_archives_in_archives(tmp_path):
    refused(tmp_path, "a.zip", zipped({"b.zip": zipped(OSM)}), "compressed twice")


def test_archive_stays_in_its_scratch_folder(tmp_path):
    refused(tmp_path, "a.zip", zipped({str(tmp_path / "escaped"): "x", "b": "y"}), "no map layer")
    assert not (tmp_path / "escaped").exists()


def test_archive_member_with_no_name(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("q.csv", "x")
    refused(tmp_path, "a.zip", (tmp_path / "a.zip").read_bytes().replace(b"q.csv", b"\0.csv"), r"a\.zip")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_xml_entities(tmp_path, encoding):
    for name, text in (OSM | GRAPHML | {"a.gml": "<?xml version='1.0'?><a/>"}).items():
        refused(tmp_path, name, text.replace("?>", "?>" + ENTITY).encode(encoding), "DOCTYPE")
    parts = {name.replace("!", "/"): part for name, part in workbook_parts(None).items()}
    parts["xl/workbook.xml"] = (ENTITY + parts["xl/workbook.xml"].decode()).encode(encoding)
    refused(tmp_path, "a.xlsx", zipped(parts), "DOCTYPE")


@pytest.mark.parametrize(("name", "level"), [("a.graphml", "<a>"), ("a.kml", "<a>"), ("a.geojson", '{"a":[')])
def test_nesting(tmp_path, name, level):
    refused(tmp_path, name, level * 100_000, "nested deeper")


@pytest.mark.parametrize(
    "content",
    [
        "<OGRVRTDataSource><OGRVRTLayer><SrcDataSource>b.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
        '{"type": "gdal_streamed_alg", "command_line": ""}',
        '{"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": "b.prj"}}}',
    ],
)
def test_files_that_point_elsewhere(tmp_path, content):
    refused(tmp_path, "a.geojson", content, "does not follow")


def test_declared_feature_count_allocates_nothing(tmp_path):
    geopandas.read_file(GEOJSON["streets.geojson"]).to_file(tmp_path / "a.gpkg")
    database = sqlite3.connect(tmp_path / "a.gpkg", isolation_level=None)
    database.execute("UPDATE gpkg_ogr_contents SET feature_count = 2000000000")
    database.close()
    with pytest.raises(InputError, match="declares 2,000,000,000 features"):
        read(tmp_path / "a.gpkg", **MAP)
