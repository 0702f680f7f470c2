"""The sides of sph against hydraulics and wave theory, and its first water and domain."""

import json
import re

import numpy as np
import pytest
from conftest import assert_same_results

G = 9.81
CHANNEL = """
model: sph
spacing: 0.1
domain: {min: [0, 0], max: [5, 2]}
viscosity: 0
roughness: 0
water: []
time: {duration: 5}
probes: {every: 0.1, points: {near: [0.7], middle: [2.5], far: [4.3]}}
"""
SQUARE = """
model: sph
spacing: 0.1
domain: {min: [0, 0, 0], max: [1.6, 1.6, 1]}
viscosity: 0
roughness: 0
water: []
time: {duration: 1.5}
probes: {every: 0.25, points: {middle: [0.8, 0.8], corner: [1.2, 1.2]}}
"""
FLUME = """
model: sph
spacing: 0.1
domain: {min: [0, 0], max: [20, 1.4]}
water: [{level: 0.8}]
boundaries: {x_min: {waves: {height: 0.1, period: 2}}, x_max: absorbing}
time: {duration: 20}
probes: {every: 0.1, points: {%s}}
""" % ", ".join(f"p{k}: [{7 + k / 2}]" for k in range(11))
POLDER = """
model: sph
spacing: 0.5
domain: {min: [0, -5], max: [120, 8]}
terrain: {profile: [[0, -5], [40, -2], [55, 4], [60, 4], [70, 0], [120, 0]]}
water: [{level: 1.5, box: {min: [0, -5], max: [57, 8]}}]
time: {duration: 3}
probes: {every: 1, points: {sea: [5], town: [100]}}
"""


def run(spindrift, case, *settings):
    return spindrift.run(case, *settings, threads=1)


def late(result, name):
    """The mean at each probe over the second half of the run."""
    values = result[name]
    return values[:, values.shape[1] // 2:].mean(axis=1)


@pytest.mark.parametrize("froude", [0.5, 2])
def test_a_uniform_current_passes_unchanged(spindrift, froude):
    speed = froude * np.sqrt(G * 0.6)
    spindrift.write("flow.csv", f"time,level,u\n0,0.6,{speed}\n9,0.6,{speed}\n")
    result = run(spindrift, CHANNEL, f"water=[{{level: 0.6, velocity: [{speed}, 0]}}]",
                 "boundaries={x_min: {flow: flow.csv}, x_max: {flow: flow.csv}}")
    assert late(result, "probe_depth") == pytest.approx(0.6, rel=0.04)
    assert late(result, "probe_u") == pytest.approx(speed, rel=0.04)


def test_a_long_wave_keeps_coming_into_deep_water(spindrift):
    """The water is 40 spacings deep, where crowding at the side is slow to ease."""
    spindrift.write("step.csv", "time,level\n0,0\n1.5,0.6\n9,0.6\n")
    result = run(spindrift, CHANNEL, "water=[{level: 4}]", "domain.max=[5, 6]", "time.duration=9",
                 "boundaries={x_min: {wave: step.csv}, x_max: open}")
    assert late(result, "probe_water_level")[1] - 4 == pytest.approx(0.6, rel=0.04)


def test_a_slanting_torrent_crosses_dry_ground(spindrift, on_ranks):
    spindrift.write("flow.csv", "time,level,u,v\n0,0.3,3,2\n9,0.3,3,2\n")
    sides = ", ".join(f"{a}_{end}: {{flow: flow.csv}}" for a in "xy" for end in ("min", "max"))
    case = SQUARE + f"boundaries: {{{sides}}}\noutput: {{every: 0.5}}\n"
    result = run(spindrift, case)
    assert result["water_volume"][0] == 0
    assert result["probe_depth"][:, -1] == pytest.approx(0.3, rel=0.07)
    assert result["probe_u"][:, -1] == pytest.approx(3, rel=0.04)
    assert result["probe_v"][:, -1] == pytest.approx(2, rel=0.04)
    brief = "time.duration=0.5"
    assert_same_results(spindrift.run(case, brief).path,
                        on_ranks(2).run(case, brief, threads=1).path)


def test_water_at_rest_outside_comes_in_as_from_a_broken_dam(spindrift):
    """By Ritter's solution, the discharge at the dam is 8/27 h sqrt(g h)."""
    spindrift.write("flow.csv", "time,level,u\n0,0.9,0\n9,0.9,0\n")
    result = run(spindrift, CHANNEL, "boundaries.x_min={flow: flow.csv}", "time.duration=1.5")
    discharge = (result["water_volume"][-1] - result["water_volume"][10]) / 0.5
    assert discharge == pytest.approx(8 / 27 * 0.9 * np.sqrt(G * 0.9), rel=0.05)


def test_a_river_brings_its_discharge_between_its_banks(spindrift):
    result = run(spindrift, SQUARE,
                 "boundaries.y_min={discharge: {value: 0.1, from: [0.2], to: [0.7]}}",
                 "output.every=0.25", "time.duration=2")
    assert np.diff(result["water_volume"][[4, 8]])[0] == pytest.approx(0.1, rel=0.05)
    first_row = np.nan_to_num(result["depth"][1, 0])
    assert first_row[(result["x"] > 0.2) & (result["x"] < 0.7)].all()
    assert not first_row[result["x"] > 1.2].any()


def test_a_river_runs_into_a_held_level(spindrift):
    case = CHANNEL + "boundaries: {x_min: {discharge: 0.3}, x_max: {level: 0.7}}\n"
    result = run(spindrift, case, "water=[{level: 0.6}]", "time.duration=30")
    assert late(result, "probe_water_level") == pytest.approx(0.7, abs=0.015)
    assert late(result, "probe_u") == pytest.approx(0.3 / 0.7, rel=0.06)
    spindrift.assert_resumes(case, "time.duration=0.5", "water=[{level: 0.6}]", "time.duration=1",
                             "output.every=0.5")


def test_a_held_level_does_not_feed_a_jet(spindrift):
    """By Bernoulli, no water is faster than the mean inflow and the fall in level make it."""
    result = spindrift.run("""
        model: sph
        spacing: 1
        domain: {min: [0, 0, -4], max: [20, 16, 2]}
        solids: [{box: {min: [6, 0, -4], max: [9, 6, 2]}}]
        water: [{level: 0}]
        boundaries: {x_min: {level: 0}, x_max: {level: -0.25}}
        time: {duration: 50}
        output: {every: 5}
        """, threads=1)
    u = np.nan_to_num(result["u"][-3:]).mean(axis=0)
    fastest = np.sqrt(u[:, 1].mean() ** 2 + 2 * G * 0.25)
    assert u.max() == pytest.approx(fastest, rel=0.15)
    assert u[:, 1].max() < fastest


def test_a_crest_follows_a_trough_that_dried_the_side(spindrift):
    """Against a beach, the sea settles where the invariant that comes in finds no current."""
    spindrift.write("wave.csv", "time,level\n0,0\n3,-0.45\n8,-0.45\n16,0.2\n40,0.2\n")
    result = run(spindrift, CHANNEL, "water=[{level: 0.5}]", "boundaries.x_min={wave: wave.csv}",
                 "terrain={profile: [[0, 0], [5, 1.25]]}", "time.duration=24")
    assert result["probe_depth"][0, 80] == 0
    settled = (2 * np.sqrt(0.7) - np.sqrt(0.5)) ** 2
    assert result["probe_water_level"][0, -30:].mean() == pytest.approx(settled, rel=0.04)


def onward_and_back(result, period):
    """The heights of the waves that run each way, by least squares over the probes."""
    frequency, time = 2 * np.pi / period, result["probe_time"][-60:]
    wavenumber = 1
    for _ in range(100):
        wavenumber = (wavenumber + frequency ** 2 / G / np.tanh(0.8 * wavenumber)) / 2
    levels = result["probe_water_level"][:11, -60:]
    sines = 2 * (levels * np.exp(1j * frequency * time)).mean(axis=1)
    ways = np.exp(1j * wavenumber * np.outer(result["probe_x"][:11], [1, -1]))
    return 2 * np.abs(np.linalg.lstsq(ways, sines, rcond=None)[0])


def test_short_waves_are_made_and_absorbed(spindrift):
    result = run(spindrift, FLUME, "probes.points.near=[1]")
    assert np.sqrt(8) * result["probe_water_level"][-1, -60:].std() == pytest.approx(0.1, rel=0.08)
    onward, back = onward_and_back(result, 2)
    assert back < 0.07 * onward


def test_the_warning_of_waves_that_fade_is_near_the_truth(spindrift):
    result = run(spindrift, FLUME, "boundaries.x_min.waves={height: 0.05, period: 1.4}",
                 "probes.points={middle: [10]}")
    said = float(re.search(r"lose about (\d+)% of their height", result.messages)[1]) / 100
    height = np.sqrt(8) * result["probe_water_level"][0, -56:].std()
    assert 1 - height / 0.05 == pytest.approx(said, rel=0.3)


@pytest.mark.parametrize("waves, width, words", [
    ("height: 0.05, period: 3", 2, None),
    ("height: 0.7, period: 2.5", 2, "break at a height of 0.59"),
    ("height: 0.05, period: 3, direction: 30", 2, "a multiple of 15.8"),
    ("height: 0.05, period: 3, direction: 30", 15.8, None)])
def test_waves_that_cannot_be_made_get_a_warning(spindrift, waves, width, words):
    case = SQUARE.replace("[]", "[{level: 0.8}]") + (
        f"boundaries: {{x_min: {{waves: {{{waves}}}}}, y_min: periodic, y_max: periodic}}\n")
    process = spindrift("check", spindrift.write("case.yaml", case), "--set",
                        f"domain.max=[4, {width}, 2]")
    assert process.returncode == 0 and (words in process.stderr if words else not process.stderr)


def test_a_random_sea_has_the_record_that_flood_gives_it(spindrift):
    waves = "boundaries.x_min.waves={height: 0.12, period: 6, spectrum: jonswap, seed: 4}"
    near = "probes.points={near: [1]}"
    particles = run(spindrift, FLUME, waves, near)["probe_water_level"][0]
    grid = run(spindrift, FLUME.replace("sph", "flood").replace(
        "spacing: 0.1\ndomain: {min: [0, 0], max: [20, 1.4]}",
        "grid: {min: [0], max: [20], spacing: 0.05}"), waves, near)["probe_water_level"][0]
    assert np.std(particles - grid) < 0.25 * np.std(grid)


def test_a_wave_keeps_its_height_between_lateral_sides(spindrift):
    spindrift.write("step.csv", "time,level\n0,0\n1,0.1\n9,0.1\n")
    case = SQUARE.replace("water: []", "water: [{level: 0.4}]") + (
        "boundaries: {x_min: {wave: step.csv}, x_max: open, y_min: lateral, y_max: lateral}\n")
    settings = "domain.max=[4, 1, 1]", "probes.points={far: [3, 0.5]}", "time.duration=3.5"
    result = run(spindrift, case, *settings)
    assert result["probe_water_level"][0, -3:] == pytest.approx(0.5, abs=0.012)
    assert "lateral" not in result.messages
    drained = run(spindrift, case, *settings, "boundaries.y_max=open", "time.duration=0.1")
    assert 'runs along y_max, and will drain into the still sea beyond it' in drained.messages


@pytest.mark.parametrize("sides", [
    "x_min: {waves: {height: 0.1, period: 1.5, spectrum: jonswap, direction: 20}},"
    "x_max: absorbing, y_min: lateral, y_max: lateral",
    "x_min: {wave: tide.csv}, x_max: open, y_min: periodic, y_max: periodic",
    "x_min: {level: {file: tide.csv}}, x_max: open, y_min: {wave: tide.csv},"
    "y_max: {discharge: {value: 0.1, from: [0.5], to: [1.3]}}"])
def test_every_kind_of_side_keeps_its_bits(spindrift, on_ranks, sides):
    spindrift.write("tide.csv", "time,level\n0,0\n0.7,0.1\n")
    case = SQUARE + f"boundaries: {{{sides}}}\noutput: {{every: 0.5}}\n"
    level = 0.9 if "periodic" in sides else 0.4  # a deep side has a gauge of its own kind
    settings = f"water=[{{level: {level}}}]", "time.duration=1"
    one = run(spindrift, case, *settings)
    assert np.ptp(one["water_volume"]) > 0.005
    assert_same_results(one.path, spindrift.run(case, *settings, threads=3).path)
    assert_same_results(one.path, on_ranks(3).run(case, *settings, threads=1).path)
    spindrift.assert_resumes(case, "time.duration=0.5", *settings)


def test_a_hump_leaves_through_lateral_sides(spindrift):
    result = run(spindrift, CHANNEL, "boundaries={x_min: lateral, x_max: lateral}",
                 "water=[{level: 0.5}, {hump: {centre: [2.5], radius: [0.8], height: 0.1}}]",
                 "domain.min=[-5, 0]", "domain.max=[10, 1]", "time.duration=6")
    gained = result["water_volume"] - 7.5
    assert gained[0] == pytest.approx(0.1 * 0.8 * np.sqrt(np.pi), rel=0.02)
    assert result["probe_water_level"][1, 0] == pytest.approx(0.6, abs=0.005)
    assert abs(gained[-1]) < 0.4 * gained[0]


@pytest.mark.parametrize("water", ["{level: 1.5, box: {min: [0, -5], max: [57, 8]}}",
                                   "{level: 1.5, from: [3]}"])
def test_a_side_takes_its_level_from_the_water_that_touches_it(spindrift, water):
    spindrift.write("step.csv", "time,level\n0,0\n1,0.5\n9,0.5\n")
    result = run(spindrift, POLDER, f"water=[{water}]",
                 "boundaries={x_min: {wave: step.csv}, x_max: open}")
    assert result["probe_water_level"][0, [0, -1]] == pytest.approx([1.5, 2], abs=0.12)
    assert not result["probe_depth"][1].any()


def test_a_solid_cuts_off_water_from_a_place(spindrift):
    result = run(spindrift, SQUARE, "water=[{level: 0.3, from: [0.2, 0.2]}]", "time.duration=0.01",
                 "solids=[{box: {min: [1, -1, 0], max: [1.1, 2, 0.4]}}]")
    assert result["water_volume"][0] == pytest.approx(1 * 1.6 * 0.3, rel=0.03)


def test_a_datum_is_named_when_it_is_guessed_and_refused_in_doubt(spindrift):
    spindrift.write("record.csv", "time,level\n0,0.6\n9,0.7\n")
    settings = "boundaries.x_min={wave: record.csv}", "time.duration=0.1"
    for level in 0.3, 0.62:
        guessed = run(spindrift, CHANNEL, *settings, f"water=[{{level: {level}}}]")
        assert "taken as absolute" in guessed.messages
    for level in 1.19, 1.21:
        assert "in doubt" in spindrift.refuse(CHANNEL, *settings, f"water=[{{level: {level}}}]")


@pytest.mark.parametrize("setting, message", [
    ("boundaries.x_min=open", "there is no water"),
    ("boundaries.x_min={level: 300}", "far above the domain"),
    ("boundaries.x_min={discharge: {value: 1, from: [3], to: [4]}}", "no part of x_min"),
    ("water=[{level: 0.3, from: [5, 5]}]", "outside the domain"),
    ("domain.turn=30", "turn needs an origin"),
    ("domain.origin=[5, 5]", "the origin is {lat, lon}"),
    ("domain.min={lat: 40, lon: 9}", "needs a height")])
def test_bad_input_is_refused(spindrift, setting, message):
    assert message in spindrift.refuse(SQUARE, setting)


COAST = """
model: sph
spacing: 4
terrain: {file: coast.asc, crs: "EPSG:32632"}
solids: [{buildings: hut.geojson}]
water: [{level: 0}]
time: {duration: 0.1}
probes: {points: {north: {lat: 45.0002, lon: 9}}}
"""
EASTING, NORTHING = 500000, 4982950.4  # of 45 N, 9 E


def write_coast(spindrift):
    """The ground rises by 1 in 20 towards the north."""
    rows = [" ".join([f"{(195 - 10 * row) / 20 - 5}"] * 40) for row in range(40)]
    spindrift.write("coast.asc", f"ncols 40\nnrows 40\nxllcorner {EASTING - 200}\n"
                    f"yllcorner {NORTHING - 200}\ncellsize 10\n" + "\n".join(rows) + "\n")
    ring = [[9 + 1e-4 * i, 44.9998 + 7e-5 * j]
            for i, j in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]]
    spindrift.write("hut.geojson", json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"height": 9},
         "geometry": {"type": "Polygon", "coordinates": [ring]}}]}))


def test_a_domain_in_latitude_and_longitude(spindrift):
    write_coast(spindrift)
    result = run(spindrift, COAST, "domain={min: {lat: 44.9995, lon: 8.9995, height: -10}, "
                 "max: {lat: 45.0005, lon: 9.0005, height: 10}}")
    assert result["x"][0] - 4 == pytest.approx(EASTING - 39.4, abs=0.1)
    assert result["y"][0] - 4 == pytest.approx(NORTHING - 55.5, abs=0.1)


@pytest.mark.parametrize("turn, origin", [(90, "{lat: 45, lon: 9}"),
                                          (-135, f"[{EASTING}, {NORTHING}]")])
def test_a_turned_domain(spindrift, turn, origin):
    write_coast(spindrift)
    domain = f"domain={{origin: {origin}, turn: {turn}, min: [-60, -40, -10], max: [60, 40, 10]}}"
    result = run(spindrift, COAST, domain)
    north = np.array([np.sin(np.radians(turn)), np.cos(np.radians(turn))])
    x, y = np.meshgrid(result["x"], result["y"])
    assert result["terrain"] == pytest.approx((x * north[0] + y * north[1]) / 20 - 5, abs=0.03)
    assert [result["probe_x"][0], result["probe_y"][0]] == pytest.approx(22.2 * north, abs=0.1)
    hut = [result["building_x"][0], result["building_y"][0]]
    assert hut == pytest.approx(-22.2 * north, abs=0.1)
    assert "Oblique Mercator" in spindrift("check", "case.yaml", "--set", domain).stdout
    assert "no heights" not in result.messages
    assert "no heights" in spindrift.refuse(COAST, domain, "domain.max=[450, 450, 10]")


def test_the_loads_of_a_turned_domain_are_exported_on_the_true_footprints(spindrift):
    write_coast(spindrift)
    result = run(spindrift, COAST, "domain={origin: {lat: 45, lon: 9}, turn: 50, "
                 "min: [-60, -40, -10], max: [60, 40, 10]}")
    process = spindrift("export", result.path, "--var", "building_peak_force", "-o", "a.geojson")
    assert process.returncode == 0, process.stderr
    given, exported = (
        np.unique(np.reshape(json.loads((spindrift.folder / name).read_text())["features"][0][
            "geometry"]["coordinates"], (-1, 2)).round(6), axis=0)
        for name in ("hut.geojson", "a.geojson"))
    assert exported == pytest.approx(given, abs=2e-6)
