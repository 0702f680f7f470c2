"""Terrain and wave files as users have them."""

import math
import subprocess

import numpy as np
import pytest
from sph_cases import FLUME

BAY = """
model: sph
spacing: 4
terrain: {file: bay.csv}
water: [{level: 0}]
time: {duration: 0.1}
"""


def write_bay(spindrift, header="x,y,z", row="{x},{y},{z}"):
    """80 m by 40 m, with a bed that rises from -10 m to -2 m along x."""
    rows = [row.format(x=500000 + x, y=4500000 + y, z=x / 10 - 10)
            for y in range(40, -1, -10) for x in range(0, 81, 10)]
    return spindrift.write("bay.csv", "\n".join([header, *rows]))


def convert_bay(spindrift, name, crs):
    subprocess.check_call(["gdal_translate", "-q", "-a_srs", crs, write_bay(spindrift), name],
                          cwd=spindrift.folder)
    return f"terrain.file={name}"


def write_flat(spindrift, name, west, south, columns, rows, value):
    """A raster in cells of 4 m."""
    spindrift.write(name, f"ncols {columns}\nnrows {rows}\nxllcorner {west}\nyllcorner {south}\n"
                          "cellsize 4\n" + f"{value} " * columns * rows)


def test_rasters_merge_by_priority_each_with_its_own_sign(spindrift):
    write_flat(spindrift, "sea.asc", 1000, 2000, 40, 10, 12)
    write_flat(spindrift, "land.asc", 1080, 2000, 20, 10, 3)
    result = spindrift.run(BAY, "terrain.file=[land.asc, {file: sea.asc, positive: down}]")
    assert result["terrain"][2, [2, -3]] == pytest.approx([-12, 3], abs=1e-3)
    assert "covers" not in result.messages
    result = spindrift.run(BAY, "terrain.file=[{file: sea.asc, positive: down}, land.asc]")
    assert result["terrain"] == pytest.approx(-12, abs=1e-3)


def test_ground_that_no_raster_covers_gets_a_warning(spindrift):
    write_flat(spindrift, "a.asc", 1000, 2000, 40, 20, -8)
    write_flat(spindrift, "b.asc", 1000, 2080, 20, 20, -8)
    messages = spindrift.run(BAY, "terrain.file=[a.asc, b.asc]").messages
    assert "no terrain file covers 22% of the domain" in messages


def test_coordinates_in_the_millions_change_nothing(spindrift):
    results = []
    for east, north in (1000, 2000), (512000, 4096000):
        write_flat(spindrift, "a.asc", east, north, 20, 10, -8)
        results.append(spindrift.run(
            BAY, "terrain.file=a.asc", "spacing=2", "time.duration=3",
            f"water=[{{box: {{min: [{east}, {north}, -8], max: [{east + 30}, {north + 40}, 0]}}}}]",
            f"solids=[{{name: a, circle: {{centre: [{east + 45}, {north + 18}], radius: 6}}}}]"))
    for name in "max_depth", "max_speed", "a_force_x":
        np.testing.assert_array_equal(results[0][name], results[1][name])
    assert results[0]["a_force_x"].max() > 1e5


def test_results_never_replace_an_input(spindrift):
    setting = convert_bay(spindrift, "bay.nc", "EPSG:32654")
    before = (spindrift.folder / "bay.nc").read_bytes()
    process = spindrift("run", spindrift.write("bay.yaml", BAY), "--set", setting)
    assert process.returncode == 2 and "would overwrite bay.nc" in process.stderr
    assert (spindrift.folder / "bay.nc").read_bytes() == before


def test_the_header_of_a_terrain_table_is_heeded(spindrift):
    write_bay(spindrift, "N,E,depth", "{y},{x},{z}")
    result = spindrift.run(BAY)
    assert result["x"][[0, -1]] == pytest.approx([500004, 500076], abs=0.01)
    assert "positive: down" in result.messages
    write_bay(spindrift, "up,x,across", "{z},{x},{y}")
    assert "which column is which" in spindrift.refuse(BAY)


@pytest.mark.parametrize("crs, latitude", [("EPSG:3395", 37.62), ("EPSG:3857", 37.44)])
def test_a_mercator_raster_is_brought_to_true_lengths(spindrift, crs, latitude):
    result = spindrift.run(BAY, convert_bay(spindrift, "bay.tif", crs))
    area = 90 * 50 * math.cos(math.radians(latitude)) ** 2
    assert result["water_volume"] == pytest.approx(6 * area, rel=0.06)


def test_heights_in_survey_feet_are_converted(spindrift):
    result = spindrift.run(BAY, convert_bay(spindrift, "bay.tif", "EPSG:32654+6360"), "spacing=2")
    assert result["terrain"].min() == pytest.approx(-10 * 1200 / 3937, rel=0.01)


@pytest.mark.parametrize("table", [
    "time_min,level_cm\n0,0\n0.01,5", "t/ms,level/mm\n0,0\n600,50", "t,level_min\n0,0\n0.6,0.05"])
def test_a_unit_may_end_the_name_of_a_column(spindrift, table):
    spindrift.write("wave.csv", "time,level\n0,0\n0.6,0.05")
    expected = spindrift.run(FLUME)["water_volume"]
    spindrift.write("wave.csv", table)
    assert spindrift.run(FLUME)["water_volume"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("kind", ["wave", "piston"])
def test_a_mark_for_a_gap_is_not_followed(spindrift, kind):
    spindrift.write("wave.csv", "time,level\n0,0\n0.3,-9999\n0.6,0\n")
    message = spindrift.refuse(FLUME, f"boundaries.x_min={{{kind}: wave.csv}}")
    assert "wave.csv: at 0.3 s it is 9999 m below" in message


@pytest.mark.parametrize("rows, message", [
    ("1000,0\n1001,0.1", "begins at t = 1000 s"), ("0,0.8\n1,0.8", "starts 0.3 m from the still")])
def test_a_record_on_another_clock_or_datum_gets_a_warning(spindrift, rows, message):
    spindrift.write("wave.csv", "time,level\n" + rows)
    assert message in spindrift.run(FLUME).messages


def test_a_damaged_first_row_does_not_pass_for_the_header_unnoticed(spindrift):
    spindrift.write("wave.csv", "time,level (cm)\nabout 0,0\n0.1,0\n1,0.1\n2,0.1\n")
    assert 'wave.csv:2: time: "about 0" is not a number' in spindrift.refuse(FLUME)
    spindrift.write("wave.csv", "time level\n~0 0\n0.1 0\n1 0.001\n2 0.001\n")
    assert "wave.csv:2: this line is taken as the header" in spindrift.run(FLUME).messages


POND = """
model: sph
spacing: 0.1
domain: {min: [0, 0], max: [2, 1]}
water: [{level: 0.4}]
time: {duration: 0.1}
"""
COLUMN = "box: {min: [0, 0], max: [0.5, 0.8]}"


@pytest.mark.parametrize("others, idle, message", [
    ([], "seed=7", '"seed" has no effect'),
    ([], "density=1025", '"density" has no effect'),
    (["numerics.scheme=single_sweep"], "numerics.sweeps=6", '"sweeps" has no effect'),
    (["time.step=0.005"], "numerics.courant=0.01", '"courant" has no effect'),
    (["viscosity=0.02"], "numerics.damping=0.1", '"damping" has no effect'),
    (["terrain={elevation: 0.1}"], "terrain.no_data=-999", '"no_data" has no effect'),
    (["terrain={elevation: 0.1}"], "terrain.crs=local", '"crs" has no effect'),
    ([], "terrain={profile: [[0, -3], [2, -1]]}", "the terrain is all below the domain"),
    ([], "solids=[{box: {min: [1, -5], max: [1.5, -3]}}]", "this solid is under the ground"),
    ([], "water.1={box: {min: [3, 0], max: [4, 1]}}", "this item of water has no effect"),
    ([], "water.1={box: {min: [0, 2], max: [1, 3]}}", "this item of water has no effect"),
    ([f"water=[{{{COLUMN}}}]"], "water.1={level: -1}", "this item of water has no effect"),
    ([f"water.1={{{COLUMN}}}"], "water.1.level=0.9", '"level" has no effect'),
])
def test_a_setting_that_changes_nothing_gets_a_warning(spindrift, others, idle, message):
    plain, warned = spindrift.run(POND, *others), spindrift.run(POND, *others, idle)
    assert "warning" not in plain.messages and message in warned.messages
    for name in "depth", "max_speed", "water_volume":
        np.testing.assert_allclose(warned[name], plain[name], rtol=1e-6)


def test_the_same_settings_get_none_where_they_count(spindrift):
    result = spindrift.run(
        POND,
        "density=1025",
        "probes.points={a: [1]}",
        "numerics={sweeps: 6, courant: 0.2, damping: 0.1}",
        f"water.1={{{COLUMN}, level: 0.7}}",
        "terrain={profile: [[0, -3], [2, 0.2]]}",
        "solids=[{box: {min: [1, -5], max: [1.5, 0.05]}}]",
    )
    assert "warning" not in result.messages
