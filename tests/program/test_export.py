"""Exports, read back by other programs."""

import csv
import json
import subprocess
from xml.etree import ElementTree

import netCDF4
import numpy as np
import pytest
from dispersion_cases import FLAT
from PIL import Image, ImageSequence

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
    x, y = np.transpose(outline["geometry"]["coordinates"][0])
    assert [x.mean(), y.mean()] == pytest.approx([3, 0], abs=4e-4)
    assert np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) > 0  # anticlockwise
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
        arrays[array.get("Name")] = np.frombuffer(data[offset + 8 : offset + 8 + size],
                                                  array.get("type").lower())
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


def test_time_chooses_one_row_or_record(export, spindrift):
    header, *rows = csv.reader(export("a.csv", "--time", "100 ms").read_text().splitlines())
    assert [row[0] for row in rows] == ["0.1"]
    assert float(rows[0][header.index("runup (m)")]) == pytest.approx(export.result["runup"][1])
    line = np.loadtxt(export("b.csv", "--var", "terrain", "--slice", "y=2"), delimiter=",",
                      skiprows=1)
    assert line[:, 1] == pytest.approx((line[:, 0] - 499980) / 10, abs=0.01)
    series = export("c.pvd", "--time", "0.1", source="run1-particles.nc")
    (record,) = ElementTree.parse(series).iter("DataSet")
    assert read_vtk(series.parent / record.get("file"))["volume"].sum() == pytest.approx(
        60 * 48 * 3, rel=0.01)
    assert spindrift("export", "run1.nc", "-o", "d.csv", "--time", "9").returncode == 2


NAME = '=1+1</name><b a="&">]]>\\'
RELEASE = f"""
model: puff
title: '{NAME}'
crs: EPSG:32631
terrain: {{elevation: 0}}
grid: {{min: [5e5, 0], max: [502000, 1000], spacing: 100, vertical_spacing: 50, top: 1000}}
weather: {{wind: {{speed: 4, direction: 270}}, stability: D}}
species: {{gas: {{}}}}
sources: [{{at: [500100, 500, 20], rate: {{gas: 1}}}}]
time: {{start: 2020-06-01T12:00Z, duration: 6 min}}
probes: {{points: {{'{NAME}': [500500, 500, 2]}}}}
output: {{every: 2 min}}
"""


def test_names_stay_text_and_dates_are_dates(spindrift):
    def write(command, name, *words):
        process = spindrift(command, result.path, "-o", name, *words)
        assert process.returncode == 0, process.stderr
        return spindrift.folder / name

    result = spindrift.run(RELEASE)
    table = write("export", "a.csv", "--var", "probe_gas_mean", "--time", "2020-06-01T12:04Z")
    header, row = csv.reader(table.read_text().splitlines())
    assert header[1].startswith(f"'{NAME} (") and row[0] == "2020-06-01 12:04:00"
    picture = ElementTree.parse(write("plot", "a.svg", "--var", "probe_gas_mean"))
    assert not picture.findall(".//{*}b")

    with netCDF4.Dataset(result.path, "a") as dataset:
        dataset["gas_mean"].units = NAME
    words = "--var", "gas_mean", "--levels", "1e-6"
    label = f"gas_mean above 1e-06 {NAME}"
    (feature,) = json.loads(write("export", "a.geojson", *words).read_text())["features"]
    assert feature["properties"]["name"] == label
    assert ElementTree.parse(write("export", "a.kml", *words)).findtext(
        ".//{*}Placemark/{*}name") == label
    series = write("export", 'a"<&.pvd')
    assert (spindrift.folder / ElementTree.parse(series).find(".//DataSet").get("file")).exists()


def test_an_animation_shows_each_record(spindrift):
    def plot(name, *words):
        process = spindrift("plot", result.path, "-o", name, "--var", "gas_integrated", *words)
        assert process.returncode == 0, process.stderr
        return spindrift.folder / name

    result = spindrift.run(RELEASE)
    pages = [np.array(page.convert("RGB"), float)
             for page in ImageSequence.Iterator(Image.open(plot("a.gif", "--range", "1e-4,1")))]
    assert len(pages) == 3
    for k, page in enumerate(pages):
        still = Image.open(plot("a.png", "--range", "1e-4,1", "--time", 120 * (k + 1)))
        still = np.array(still.convert("RGB").resize(page.shape[1::-1], Image.BOX), float)
        assert np.argmin([np.mean(abs(other - still)) for other in pages]) == k
        assert np.mean(abs(page - still)) < 3
    assert len({(spindrift.folder / name).stat().st_mode for name in ("a.gif", "a.png")}) == 1
    assert plot("a.pdf").read_bytes().startswith(b"%PDF")
    assert spindrift("plot", result.path, "-o", "c.gif", "--var", "terrain").returncode == 2


def test_isopleths_hold_their_cells_and_are_cut_at_the_date_line(spindrift):
    result = spindrift.run(
        FLAT, "model=puff", "crs=EPSG:32760", "sources.0.at=[817 km, 8135 km, 50]",
        "grid.min=[816 km, 8133 km]", "grid.max=[822 km, 8137 km]")
    process = spindrift("export", result.path, "-o", "out.geojson", "--var", "gas_mean",
                        "--levels", "1e-7,1")
    assert process.returncode == 0 and "nowhere above 1 g" in process.stderr
    feature, = json.loads((spindrift.folder / "out.geojson").read_text())["features"]
    cells = np.sum(result["gas_mean"][-1, 0] > 1e-7)
    assert feature["properties"]["area"] == pytest.approx(cells * 100**2, rel=0.02)
    longitudes = [np.array(part[0])[:, 0] for part in feature["geometry"]["coordinates"]]
    assert sorted(round(part.mean()) for part in longitudes) == [-180, 180]
    assert max(map(np.ptp, longitudes)) < 0.1
