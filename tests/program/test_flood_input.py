"""What model flood refuses, and what it warns of."""

import numpy as np
import pytest
from flood_cases import CHANNEL, OCEAN
from wind_cases import write_raster

NEST = "{min: {lat: %g, lon: %g}, max: {lat: %g, lon: %g}, spacing: %g arcmin}"
SUBFAULTS = """Mo: 3e21 N m
lon,lat,depth (km),length (km),width (km),strike,dip,rake,slip (m)
180,0,10,150,100,0,15,90,500
"""


def check(spindrift, case, settings):
    spindrift.write("subfaults.csv", SUBFAULTS)
    return spindrift("check", spindrift.write("case.yaml", case),
                     *(word for setting in settings for word in ("--set", setting)))


@pytest.mark.parametrize("settings, cause", [
    (["earthquake.lon=20"], "off the grid"),
    (["earthquake.depth=-5 km"], "above the ground"),
    (["earthquake={file: subfaults.csv, magnitude: 8.25}"], "moment"),
    (["terrain.elevation=4000"], "the grid has no sea"),
    (["nests.a=" + NEST % (0, 175, 4, 179, 5), "nests.b=" + NEST % (2, 178, 6, -178, 2)],
     'nest "b" crosses the edge of nest "a"'),
    (["nests.a=" + NEST % (8, 175, 12, 179, 5)], 'nest "a" crosses the edge of the grid'),
    (["nests.a=" + NEST % (0, 175, 1, 176, 0.1)], "put another nest between them"),
    (["grid.spacing=1 arcsec"], "Try a spacing"),
    (["grid.spacing=4 kg"], "must be a length, or an angle"),
])
def test_a_case_that_cannot_be_right_is_refused(spindrift, settings, cause):
    process = check(spindrift, OCEAN, settings)
    assert process.returncode == 2 and cause in process.stderr, process.stderr


@pytest.mark.parametrize("setting, warning", [
    ("water.1={hump: {centre: [0, 0], radius: 12, height: 1}}", "too short for its depth"),
    ("boundaries.x_min={waves: {height: 1, period: 8}}", "the wave at x_min is too short"),
    ("density=1025", "has no effect"),
    ("coriolis=true", "has no effect"),
])
def test_a_doubtful_case_is_warned_of(spindrift, setting, warning):
    process = check(spindrift, CHANNEL, [setting])
    assert process.returncode == 0 and warning in process.stderr, process.stderr


@pytest.mark.parametrize("offset, warning", [(0, ""), (-150, "harbour.asc ends 150 m below")])
def test_a_cliff_between_two_terrains_is_warned_of(spindrift, offset, warning):
    for name, cells, spacing, rise in ("coast.asc", 40, 100, 0), ("harbour.asc", 60, 10, offset):
        x = spacing * (np.arange(cells) + 0.5 - cells / 2)
        write_raster(spindrift.folder / name, np.tile(x / 50 + rise, (cells, 1)), spacing)
    process = check(spindrift, CHANNEL, ["terrain={file: [harbour.asc, coast.asc], crs: local}",
                                         "grid={spacing: 50}", "probes=null"])
    assert process.returncode == 0 and warning in process.stderr
    assert bool(warning) == bool(process.stderr), process.stderr


def test_a_small_fault_under_a_deep_sea_is_warned_of(spindrift):
    process = check(spindrift, OCEAN, [
        "earthquake.depth=1 km", "earthquake.length=15 km", "earthquake.width=8 km",
        "grid={min: {lat: -0.5, lon: 179.5}, max: {lat: 0.5, lon: 180.5}, spacing: 30 arcsec}"])
    assert process.returncode == 0
    assert "the earthquake's wave is too short for its depth" in process.stderr


def test_check_gives_the_magnitude_and_the_uplift_without_a_warning(spindrift):
    process = check(spindrift, OCEAN, [])
    assert process.stderr == ""
    assert "magnitude: 8.57" in process.stdout  # of 4e10 Pa x 300 km x 150 km x 5 m
    assert "min_uplift: -0." in process.stdout and "max_uplift: 2." in process.stdout
