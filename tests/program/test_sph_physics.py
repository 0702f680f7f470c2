"""The sph model against hydrostatics, wave theory, measurements and its own invariants."""

import numpy as np
import pytest
from conftest import assert_same_results
from sph_cases import DAM_BREAK, INFLOW, particles, write_flood_and_ebb, write_record

G = 9.81
FLUME = """
model: sph
spacing: 0.1
domain: {min: [0, 0], max: [24, 2]}
water: [{level: 1}]
time: {duration: 4}
probes: {every: 0.04, points: {near: [8], far: [16]}}
"""


def test_still_water_on_a_slope_stays_still(spindrift):
    result = spindrift.run("""
        model: sph
        spacing: 0.05
        terrain: {profile: [[0, -0.6], [1, -0.6], [3, 0.4]]}
        water: [{level: 0}]
        time: {duration: 3}
        probes: {every: 0.5, points: {deep: [0.5], slope: [1.6], wall: [0, -0.3], dry: [2.8]}}
        """)
    assert np.nanmax(np.abs(result["max_water_level"])) < 0.25 * 0.05
    assert result["probe_pressure"][:3, -1] == pytest.approx(
        1000 * G * np.array([0.6, 0.3, 0.3]), rel=0.03
    )
    assert result["water_volume"] == pytest.approx(0.6 + 0.6 * 1.2 / 2, rel=0.005)
    assert result["runup"] == pytest.approx(0, abs=0.05)
    assert result["probe_depth"][3].max() == 0
    assert result["probe_water_level"][3] == pytest.approx(0.3)


def test_buoyancy_and_the_level_among_solids(spindrift):
    result = spindrift.run("""
        model: sph
        spacing: 0.04
        domain: {min: [0, 0, 0], max: [1, 0.6, 1]}
        solids:
          - {name: step, box: {min: [0, 0, 0], max: [0.21, 0.6, 0.17]}}
          - {name: hull, cylinder: {base: [0.63, 0.3, 0.13], radius: 0.2, height: 0.8}}
        water: [{level: 0.4}]
        time: {duration: 0.4}
        probes: {every: 0.02, points: {over_step: [0.08, 0.3], in_hull: [0.63, 0.3, 0.3]}}
        """)
    displaced = np.pi * 0.2**2 * 0.27
    assert result["water_volume"] == pytest.approx(0.24 - 0.21 * 0.6 * 0.17 - displaced, rel=0.01)
    assert result["hull_force_z"][10:].mean() == pytest.approx(1000 * G * displaced, rel=0.03)
    assert result["step_force_z"][10:].mean() == pytest.approx(-1000 * G * 0.23 * 0.126, rel=0.15)
    assert result["probe_depth"][0, -1] == pytest.approx(0.23, abs=0.01)
    assert result["probe_pressure"][1].max() == 0
    in_the_open = ~(result["solid_top"] > 0.4)
    assert result["water_level"][0][in_the_open] == pytest.approx(0.4, abs=0.03)


@pytest.mark.parametrize("theory", ["boussinesq", "third_order"])
def test_a_solitary_wave_keeps_its_speed_and_height(spindrift, theory):
    wave = f"{{height: 0.2, crest: 16, towards: x_min, theory: {theory}}}"
    result = spindrift.run(FLUME, f"water.1={{solitary_wave: {wave}}}", "time.duration=3")
    rise = result["probe_water_level"][0] - 1
    assert result["probe_time"][rise.argmax()] == pytest.approx(8 / np.sqrt(G * 1.2), rel=0.04)
    assert rise.max() == pytest.approx(0.2, rel=0.05)


def test_sloshing_has_the_period_of_linear_theory(spindrift):
    result = spindrift.run(
        FLUME,
        "spacing=0.04",
        "domain.max=[2, 1]",
        "time.duration=4.2",
        "water=[{level: 0.5, velocity: [0.05, 0]}]",
        "probes.points={a: [0.1]}",
        "probes.every=0.02",
    )
    time, level = result["probe_time"], result["probe_water_level"][0] - 0.5
    rates = np.linspace(2.5, 4, 300)
    best = rates[
        np.argmin(
            [np.linalg.lstsq(np.sin(w * time)[:, None], level, rcond=None)[1][0] for w in rates]
        )
    ]
    assert best == pytest.approx(np.sqrt(G * np.pi / 2 * np.tanh(np.pi / 4)), rel=0.02)


def test_a_wave_comes_in_at_its_height_and_its_reflection_leaves(spindrift):
    write_record(spindrift, "wave.csv", 20, lambda t: 0.06 * np.exp(-(((t - 3) / 1.3) ** 2)))
    result = spindrift.run(
        FLUME,
        "boundaries.x_min={wave: wave.csv}",
        "time.duration=19",
        "domain.max=[16, 2]",
        "probes.every=0.1",
        "spacing=0.125",
    )
    time, rise = result["probe_time"], result["probe_water_level"][0] - 1
    assert rise[time < 8].max() == pytest.approx(0.06, rel=0.12)
    assert time[rise[time < 8].argmax()] == pytest.approx(3 + 8 / np.sqrt(G * 1.06), abs=0.3)
    assert np.abs(rise[time > 14]).max() < 0.012
    assert result["water_volume"][-1] == pytest.approx(16, abs=0.1)


def test_a_piston_raises_the_bore_of_shallow_water_theory(spindrift):
    write_record(spindrift, "paddle.csv", 5, lambda t: 7 + 0.2 * (t - 1 + np.exp(-t)))
    result = spindrift.run(
        FLUME,
        "boundaries.x_max={piston: {file: paddle.csv}}",
        "probes.points={a: [22]}",
        "spacing=0.125",
    )
    speed = 0.2 * (1 - np.exp(-3.6))
    assert result["probe_water_level"][0, -8:].mean() - 1 == pytest.approx(
        (1 + speed / (2 * np.sqrt(G))) ** 2 - 1, rel=0.12
    )
    assert result["water_volume"][-1] == pytest.approx(24, rel=0.003)


def test_a_current_passes_periodic_sides_and_slows_by_the_logarithmic_law(spindrift):
    case = """
        model: sph
        spacing: 0.1
        domain: {min: [0, 0, 0], max: [1, 0.8, 1]}
        boundaries: {x_min: periodic, x_max: periodic, y_min: periodic, y_max: periodic}
        water: [{level: 0.4, velocity: [0.8, -0.6, 0]}]
        time: {duration: 2}
        probes: {points: {a: [0.5, 0.4]}}
        """
    free = spindrift.run(case, "viscosity=0", "roughness=0")
    assert [free["probe_u"][0, 0], free["probe_v"][0, 0]] == pytest.approx([0.8, -0.6], rel=0.005)
    assert free["depth"] == pytest.approx(0.4, abs=0.01)
    drag = (0.41 / np.log(0.05 / (0.01 / 30))) ** 2
    loss = 1 - spindrift.run(case, "roughness=0.01")["probe_u"][0, 0] / 0.8
    assert loss == pytest.approx(1 - 1 / (1 + drag * 2 / 0.4), rel=0.25)


def test_a_viscous_current_decays_as_its_slowest_mode(spindrift):
    result = spindrift.run(
        FLUME,
        "boundaries={x_min: periodic, x_max: periodic}",
        "spacing=0.05",
        "domain.max=[0.5, 1]",
        "water=[{level: 0.5, velocity: [0.02, 0]}]",
        "viscosity=0.05",
        "gravity=0.05",
        "time.duration=2",
        "probes={every: 1, points: {a: 0.2}}",
    )
    u = result["probe_u"][0]
    assert np.log(u[1] / u[2]) == pytest.approx(0.05 * (np.pi / 2 / 0.5) ** 2, rel=0.1)


# Time, as t sqrt(2 g / a), and the front, as x / a, for a column a wide and 2 a high.
MARTIN_AND_MOYCE = np.array([[1.997, 2.547, 3.345], [2.292, 2.995, 4.134]])


def follows_martin_and_moyce(fronts):
    """A simulation has no gate to lift, so it may lead the measurements by more than it lags."""
    ratio = fronts / MARTIN_AND_MOYCE[1]
    return bool(np.all((ratio > 0.97) & (ratio < 1.15)))


def test_the_check_of_a_front_takes_the_measured_one_and_no_wrong_one():
    times, fronts = MARTIN_AND_MOYCE
    assert follows_martin_and_moyce(fronts)
    for wrong in 0.95 * fronts, 1.18 * fronts, 1 + 2 * times, np.nan * fronts:
        assert not follows_martin_and_moyce(wrong)


def test_a_dam_break_front_follows_martin_and_moyce(spindrift):
    rate = np.sqrt(2 * G / 0.5)
    result = spindrift.run(
        FLUME,
        "spacing=0.025",
        "domain.max=[4, 2]",
        "probes={}",
        "water=[{box: {min: [0, 0], max: [0.5, 1]}}]",
        "time.duration=0.62",
    )
    reached = ~np.isnan(result["arrival_time"])
    fronts = np.interp(
        MARTIN_AND_MOYCE[0] / rate, result["arrival_time"][reached], result["x"][reached]
    )
    assert follows_martin_and_moyce(fronts / 0.5), fronts / 0.5


def test_a_long_reservoir_empties_as_in_ritters_solution(spindrift):
    depth, time = 0.25, 1.6
    result = spindrift.run(
        FLUME,
        "spacing=0.025",
        "domain={min: [-4, 0], max: [6, 0.5]}",
        f"water=[{{box: {{min: [-4, 0], max: [0, {depth}]}}}}]",
        f"time.duration={time}",
        "probes={points: {dam: [0]}}",
        "viscosity=0",
        "roughness=0",
    )
    celerity = np.sqrt(G * depth)
    exact = depth * np.clip((2 - result["x"] / (celerity * time)) / 3, 0, 1) ** 2
    assert np.sqrt(np.mean((np.nan_to_num(result["depth"][-1]) - exact) ** 2)) < 0.02 * depth
    assert result["probe_u"][0, -1] == pytest.approx(2 / 3 * celerity, rel=0.03)


def test_a_drop_falls_freely_and_an_outfall_drains_it(spindrift):
    result = spindrift.run(
        FLUME,
        "spacing=0.05",
        "domain={min: [0, 0], max: [2, 3]}",
        "terrain={profile: [[0, 1], [2, 0]]}",
        "boundaries.x_max=open",
        "water=[{circle: {centre: [1, 2], radius: 0.3}}]",
        "time.duration=4",
        "probes={every: 0.25, points: {a: [1, 1.7]}}",
    )
    assert result["water_volume"][0] == pytest.approx(np.pi * 0.09, rel=0.02)
    assert result["probe_w"][0, 1] == pytest.approx(-G * 0.25, rel=0.01)
    assert result["water_volume"][-1] == 0 == result.summary["particles"]


@pytest.mark.parametrize("seed", range(4))
def test_no_particle_enters_a_solid_or_is_lost(spindrift, seed):
    chance = np.random.default_rng(seed)
    low = np.array([0.8, 0, 0]) + chance.uniform(-0.1, 0.15, 3)
    high = low + chance.uniform(0.11, 0.3, 3)
    slope = chance.uniform(0, 0.2)
    result = spindrift.run(
        DAM_BREAK,
        f"solids.1={{box: {{min: {low.tolist()}, max: {high.tolist()}}}}}",
        f"terrain={{profile: [[0, 0], [1.2, {1.2 * slope}]]}}",
        f"water.0.velocity=[{chance.uniform(0, 2)}, 0, 0]",
    )
    p = particles(result)
    at = np.column_stack([p["x"], p["y"], p["z"]])
    assert np.ptp(p["particle_count"]) == 0
    assert np.all((at >= 0) & (at <= [1.2, 0.4, np.inf])) and np.all(p["z"] > slope * p["x"])
    assert not np.any(np.all((at > low) & (at < high), axis=1))
    assert not np.any((np.hypot(p["x"] - 0.6, p["y"] - 0.2) < 0.08) & (p["z"] < 0.5))
    energy = p["volume"] * (G * p["z"] + (p["u"] ** 2 + p["v"] ** 2 + p["w"] ** 2) / 2)
    assert np.all(np.diff(energy.reshape(len(p["time"]), -1).sum(axis=1)) < 0)


def test_the_published_single_sweep_also_runs_a_dam_break(spindrift):
    default = spindrift.run(DAM_BREAK, "time.duration=0.3")
    published = spindrift.run(DAM_BREAK, "time.duration=0.3", "numerics.scheme=single_sweep")
    assert published.summary["steps"] > 3 * default.summary["steps"]
    assert published["probe_depth"][0] == pytest.approx(default["probe_depth"][0], abs=0.04)


def test_any_thread_count_gives_the_same_bits(spindrift):
    write_flood_and_ebb(spindrift)
    for case in DAM_BREAK, INFLOW:
        assert_same_results(*(spindrift.run(case, threads=n).path for n in (1, 3)))


def test_reference_and_every_instruction_set_agree(spindrift):
    reference = spindrift.run(DAM_BREAK, "time.duration=0.2", backend="reference")
    for simd in "", "baseline":
        result = spindrift.run(DAM_BREAK, "time.duration=0.2", env={"SPINDRIFT_SIMD": simd})
        np.testing.assert_allclose(result["depth"], reference["depth"], atol=1e-3)


def test_coordinates_in_the_millions_change_nothing(spindrift):
    def run(x):
        return spindrift.run(
            FLUME,
            f"domain={{min: [{x}, 0], max: [{x + 4}, 2]}}",
            "probes={}",
            f"water=[{{box: {{min: [{x}, 0], max: [{x + 1}, 1]}}}}]",
            "time.duration=0.5",
        )["depth"]

    np.testing.assert_allclose(run(5_000_000), run(0), atol=1e-4)


def test_memory_goes_to_water_and_not_to_dry_land(spindrift):
    def run(length):
        return spindrift.run(
            DAM_BREAK,
            "spacing=0.012",
            "time.duration=1e-4",
            "output={}",
            f"domain.max=[{length}, 0.4, 1]",
        ).summary

    short, long = run(1.2), run(12)
    assert short["peak_memory_bytes"] / short["particles"] < 130
    assert long["peak_memory_bytes"] < 1.02 * short["peak_memory_bytes"]


def test_a_shape_within_still_water_keeps_its_velocity(spindrift):
    result = spindrift.run(
        FLUME,
        "water.1={box: {min: [6, 0], max: [10, 1]}, velocity: [0.5, 0]}",
        "time.duration=0.01",
    )
    assert result["probe_u"][:, 0] == pytest.approx([0.5, 0])
    assert result["water_volume"][0] == pytest.approx(24, rel=0.002)


@pytest.mark.parametrize("every", [0.0333, 0.033333])
def test_a_sliver_of_a_step_between_two_records_leaves_the_flow_alone(spindrift, every):
    case = ("model: sph\nspacing: 0.05\ndomain: {min: [0, 0], max: [2, 1]}\n"
            "water: [{box: {min: [0, 0], max: [0.5, 0.5]}}]\ntime: {duration: 0.4}\n"
            "output: {every: 0.1}\n")
    speeds = [np.nanmax(spindrift.run(case, f"output.particles_every={interval}")["max_speed"])
              for interval in (0.1 / 3, every)]
    assert speeds[1] == pytest.approx(speeds[0], 0.05)
