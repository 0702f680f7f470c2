"""What a terrain file says of its heights is heeded, and a large one is read in part."""

import subprocess

import netCDF4
import numpy as np
import pytest

CASE = """model: wind
terrain: {file: ground.asc}
grid: {spacing: 40, top: 500, vertical_spacing: 100}
weather: {wind: {speed: 5, direction: 270}}
"""


def write_flat(spindrift, west=500000, south=4e6):
    spindrift.write("ground.asc", f"ncols 8\nnrows 8\nxllcorner {west}\nyllcorner {south}\n"
                                  "cellsize 100\n" + "100 " * 64)


def translate(spindrift, *words):
    subprocess.check_call(["gdal_translate", "-q", *words], cwd=spindrift.folder)


@pytest.mark.parametrize("settings, height", [
    (["terrain.crs=EPSG:32610+6360"], 30.48), (["terrain.crs=EPSG:32610+5715"], -100),
    (["terrain.crs=EPSG:32610+5715", "terrain.positive=up"], 100),
    (["terrain.crs=EPSG:32610+6360", "terrain.unit=cm"], 1)])
def test_the_vertical_system_gives_the_unit_and_sense(spindrift, settings, height):
    write_flat(spindrift)
    assert spindrift.run(CASE, *settings)["terrain"] == pytest.approx(height, abs=1e-3)


def test_feet_are_found_in_an_old_prj_or_warned_of(spindrift):
    write_flat(spindrift, 6e6, 2e6)
    assert "unit: ft" in spindrift.run(CASE, "terrain.crs=EPSG:2227").messages
    write_flat(spindrift)
    spindrift.write("ground.prj",
                    "Projection UTM\nZone 10\nDatum NAD83\nZunits FEET\nUnits METERS\n")
    assert spindrift.run(CASE)["terrain"] == pytest.approx(30.48, abs=1e-3)


def test_a_picture_is_refused_unless_a_band_is_named(spindrift):
    write_flat(spindrift)
    translate(spindrift, "-ot", "Byte", *["-b", "1"] * 3, "-scale_2", "0", "100", "0", "50",
              "-colorinterp", "red,green,blue", "ground.asc", "map.tif")
    assert "colour picture" in spindrift.refuse(CASE, "terrain.file=map.tif")
    assert spindrift.run(CASE, "terrain={file: map.tif, band: 2}")["terrain"] == pytest.approx(50)
    assert "no band 4" in spindrift.refuse(CASE, "terrain={file: map.tif, band: 4}")


def test_a_variable_of_a_file_of_the_world_is_read_across_its_seam(spindrift):
    with netCDF4.Dataset(spindrift.folder / "world.nc", "w") as world:
        for name, unit, values in (("lat", "degrees_north", np.arange(-89.5, 90)),
                                   ("lon", "degrees_east", np.arange(-179.5, 180))):
            world.createDimension(name, len(values))
            world.createVariable(name, "f8", name)[:] = values
            world[name].units = unit
        world.createVariable("ice", "f4", ("lat", "lon"))[:] = 0
        world.createVariable("bed", "f4", ("lat", "lon"))[:] = 10 * (world["lon"][:] % 360 - 170)
    grid = "grid={min: {lat: 0, lon: 179}, max: {lat: 1, lon: -179}, spacing: 10000, top: 500}"
    assert "ice, bed" in spindrift.refuse(CASE, "terrain.file=world.nc", grid)
    terrain = "terrain={file: world.nc, variable: bed}"
    assert "give the case's extent" in spindrift.refuse(CASE, terrain)
    run = spindrift.run(CASE, terrain, grid)
    east = (run["x"] - run["x"][0] + 5000) / 111400
    assert run["terrain"][3] == pytest.approx(90 + 10 * east, abs=0.05)
