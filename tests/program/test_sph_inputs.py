"""Terrain and wave files as users have them."""

import math
import subprocess

import pytest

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
