"""Exports, read back by other programs."""

import csv
import json
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

# Water fills the 60 m of a slope that lie below 6 m, on the equator at longitude 3.
SHORE = """
model: sph
crs: EPSG:32631
spacing: 2
domain: {min: [499980, -20, 0], max: [500080, 28, 30]}
terrain: {profile: [[499980, 0], [500080, 10]]}
water: [{level: 6}]
time: {duration: 0.2}
probes: {points: {'=a "b", c': [500000, 0]}}
output: {every: 0.1, particles_every: 0.1}
"""


@pytest.fixture
def export(spindrift):
    def write(name, *words, source="run1.nc"):
        process = spindrift("export", source, "-o", name, *words)
        assert process.returncode == 0, process.stderr
        return spindrift.folder / name

    write.result = spindrift.run(SHORE)
    return write


def test_geotiff_is_at_its_place_on_earth(export):
    path = export("depth.tif", "--var", "depth", "--time", "0")
    found = subprocess.check_output(["gdallocationinfo", "-valonly", "-wgs84", path, "3", "0"])
    assert float(found) == pytest.approx(4, abs=0.3)


def test_outlines_enclose_the_water(export):
    def features(*words):
        return json.loads(export("flood.geojson", *words).read_text())["features"]

    (outline,) = features()
    wet_cells = np.sum(export.result["max_depth"] > 0)
    assert outline["properties"]["area"] == pytest.approx(wet_cells * 4 * 4, rel=0.001)
    assert np.mean(outline["geometry"]["coordinates"][0][0], axis=0) == pytest.approx(
        [3, 0], abs=4e-4
    )
    areas = [f["properties"]["area"] for f in features("--levels", "2,4,99")]
    assert areas == pytest.approx([40 * 48, 20 * 48], rel=0.06)
    names = ElementTree.parse(export("flood.kml", "--levels", "2")).findall(
        ".//{*}Placemark/{*}name"
    )
    assert [name.text for name in names] == ["max_depth above 2 m"]


def test_csv_holds_the_probes_with_names_as_text(export):
    header, *rows = csv.reader(export("probes.csv").read_text().splitlines())
    column = header.index('\'=a "b", c depth (m)')
    assert header[0] == "time (s)" and "runup (m)" in header
    assert [float(row[column]) for row in rows] == pytest.approx(export.result["probe_depth"][0])


def read_vtk(path):
    header, data = path.read_bytes().split(b'<AppendedData encoding="raw">_')
    arrays = {}
    for array in ElementTree.fromstring(header + b"</VTKFile>").iter("DataArray"):
        offset = int(array.get("offset"))
        size = int.from_bytes(data[offset : offset + 8], "little")
        arrays[array.get("Name")] = np.frombuffer(data[offset + 8 : offset + 8 + size])
    return arrays


def test_paraview_series_of_fields_and_particles(export):
    def last_record(path):
        records = list(ElementTree.parse(path).iter("DataSet"))
        assert [float(record.get("timestep")) for record in records] == [0, 0.1, 0.2]
        return read_vtk(path.parent / records[-1].get("file"))

    fields = last_record(export("fields.pvd"))
    np.testing.assert_array_equal(fields["depth"], export.result["depth"][-1].ravel())
    np.testing.assert_array_equal(fields["points"][2::3], export.result["terrain"].ravel())
    particles = last_record(export("particles.pvd", source="run1-particles.nc"))
    assert particles["volume"].sum() == pytest.approx(60 * 48 * 3, rel=0.01)
    assert particles["points"][2::3].max() < 6


def test_what_cannot_be_exported_is_refused(export, spindrift):
    for words in (
        ["-o", "a.xls"],
        ["-o", "a.tif", "--var", "runup"],
        ["-o", "a.csv", "--var", "depth"],
        ["-o", "a.kml", "--levels", "1;2"],
        [],
    ):
        assert spindrift("export", "run1.nc", *words).returncode == 2
    assert not list(spindrift.folder.glob("a.*"))
