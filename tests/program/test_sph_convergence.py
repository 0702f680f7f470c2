"""Overflow, run-up and drag are near their known values, and nearer at a finer spacing."""

import numpy as np
import pytest

G = 9.81
WEIR = """
model: sph
spacing: 1
domain: {min: [0, 0], max: [42, 7]}
solids: [{box: {min: [32, 0], max: [37, 3]}}]
water: [{box: {min: [0, 0], max: [32, 4]}}]
boundaries: {x_min: {level: 4}, x_max: outfall}
sections: {crest: {at: 34.5}}
time: {duration: 30}
probes: {every: 0.5, points: {sea: [20]}}
"""
BEACH = """
model: sph
spacing: 0.2
domain: {min: [-60, -1], max: [3, 0.5]}
terrain: {profile: [[-60, -1], [-19.85, -1], [3, 0.15113]]}
viscosity: 0
roughness: 0
water: [{level: 0}, {solitary_wave: {height: 0.019, crest: -38.0976}}]
time: {duration: 18.5}
probes: {every: 0.25}
"""
BASIN = """
model: sph
spacing: 1
domain: {min: [0, 0], max: [100, 6]}
roughness: 0
water: [{level: 1}, {hump: {centre: [0], radius: 40, height: 0.1}}]
time: {duration: 100}
probes: {every: 0.5, points: {a: [40], b: [50], c: [60]}}
"""
PIER = """
model: sph
spacing: 1.5
domain: {min: [0, 0, 0], max: [42, 24, 7]}
solids: [{name: pier, box: {min: [18, 10.5, 0], max: [21, 13.5, 7]}}]
water: [{level: 3, velocity: [2.5, 0, 0]}]
boundaries: {x_min: {flow: current.csv}, x_max: {flow: current.csv}}
time: {duration: 16}
probes: {every: 0.2, points: {a: [7, 4], b: [7, 12]}}
"""


def test_overflow_nears_critical_flow(spindrift):
    def coefficient(spacing, duration):
        result = spindrift.run(WEIR, f"spacing={spacing}", f"time.duration={duration}", threads=1)
        late = result["probe_time"] >= 10
        head = result["probe_water_level"][0, late].mean() - 3
        discharge = np.ptp(result["crest_volume"][late]) / (duration - 10)
        return discharge / np.sqrt(G * (2 / 3 * head) ** 3)

    assert 0.5 < coefficient(2, 200) < 1.1
    assert 0.7 < coefficient(1, 60) < 1
    assert 0.78 < coefficient(1 / 3, 30) < 1


def test_nothing_passes_a_crest_just_above_the_water(spindrift):
    result = spindrift.run(WEIR, "solids.0.box.max=[37, 4.1]", "boundaries.x_min=wall",
                           "time.duration=100", threads=1)
    assert result["water_volume"][-1] == pytest.approx(128, abs=1)  # one particle
    assert abs(result["crest_volume"][-1]) < 0.01


def test_run_up_nears_the_solution_of_synolakis(spindrift):
    errors = []
    for spacing in 0.2, 0.1:
        runup = spindrift.run(BEACH, f"spacing={spacing}", threads=1)["runup"]
        assert abs(runup[0]) < 0.1 * spacing
        errors.append(abs(runup.max() / 0.0909 - 1))
    assert errors[1] < min(0.2, errors[0])


@pytest.mark.parametrize("depth, error", [(1, 0.1), (1.4, 0.1), (4.2, 0.05)])
def test_a_long_wave_has_its_speed_in_shallow_water(spindrift, depth, error):
    period = 200 / np.sqrt(G * 1.05 * depth)  # the hump adds a twentieth to the mean depth
    result = spindrift.run(BASIN, f"water.0.level={depth}", f"water.1.hump.height={0.15 * depth}",
                           f"time.duration={1.5 * period}", threads=1)
    speeds = np.linspace(0.5, 1.5, 201)
    waves = np.sin(2 * np.pi * np.outer(speeds, result["probe_time"]) / period)
    fits = waves @ result["probe_u"].mean(0) / np.linalg.norm(waves, axis=1)
    assert speeds[fits.argmax()] == pytest.approx(1, abs=error)


def test_the_drag_of_a_square_pier_nears_its_measured_value(spindrift):
    spindrift.write("current.csv", "time,level,u\n0,3,2.5\n100,3,2.5\n")

    def coefficient(spacing):
        result = spindrift.run(PIER, f"spacing={spacing}", threads=1)
        late = result["probe_time"] > 8
        speed, depth = (result[name][:, late].mean() for name in ("probe_u", "probe_depth"))
        return result["pier_force_x"][late].mean() / (500 * 3 * depth * speed ** 2)

    coarse, fine = coefficient(1.5), coefficient(0.75)
    assert 2 < fine < 2.6
    assert fine < coarse < 3.3
