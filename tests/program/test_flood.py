"""Model flood against theory, through the program: its sides, sources, walls and maps."""

import netCDF4
import numpy as np
import pytest
from flood_cases import BUSY, CHANNEL, DISTANT, OCEAN, G, assert_close, write_coast

CELERITY = np.sqrt(10 * G)


def write_series(spindrift, name, times, values):
    spindrift.write(name, "time,value\n" + "".join(f"{t},{v}\n" for t, v in zip(times, values)))


def pulse(time):
    return 0.02 * np.exp(-(((time - 60) / 20) ** 2))


@pytest.mark.parametrize("side", ["wave", "level"])
def test_a_record_at_a_side_travels_in_and_out(spindrift, side):
    times = np.arange(0, 130.0)
    write_series(spindrift, "pulse.csv", times, pulse(times))
    run = spindrift.run(CHANNEL, f"boundaries.x_min={{{side}: {{file: pulse.csv}}}}",
                        "grid.max=[2000]", "probes.points={mid: [1000]}", "time.duration=620")
    time = run["probe_time"]
    there_and_back = pulse(time - 1000 / CELERITY) + pulse(time - 3000 / CELERITY)
    np.testing.assert_allclose(run["probe_water_level"][0], there_and_back, atol=1e-3)
    assert np.abs(run["water_level"][-1]).max() < 5e-5


def test_a_held_level_does_not_feed_a_jet(spindrift):
    """The sea outside is still, so the flow can only lose energy."""
    run = spindrift.run("""
        model: flood
        terrain: {elevation: -5}
        grid: {min: [0, 0], max: [400, 400], spacing: 10}
        water:
          - {level: 0, box: {min: [0, 150, -5], max: [200, 200, 0]}, velocity: [2, 0]}
          - level: 0
        manning: 0
        boundaries: {x_min: {level: 0}}
        time: {duration: 2000}
        output: {every: 200}
        """)
    kinetic = run["depth"] * (run["u"] ** 2 + run["v"] ** 2)
    energy = (kinetic + G * run["water_level"] ** 2).sum(axis=(1, 2))
    assert energy.max() == energy[0] and energy[-1] < 0.5 * energy[0]


def test_a_piston_makes_the_wave_of_its_speed(spindrift):
    times = np.arange(0, 300.0, 0.5)
    write_series(spindrift, "travel.csv", times,
                 np.cumsum(pulse(times + 0.25)) * 0.5 * CELERITY / 10)
    run = spindrift.run(CHANNEL, "boundaries.x_min={piston: {file: travel.csv}}")
    np.testing.assert_allclose(run["probe_water_level"][0],
                               pulse(run["probe_time"] - 1000 / CELERITY), atol=1e-3)


def test_a_side_of_waves_lets_their_echo_out(spindrift):
    run = spindrift.run(CHANNEL, "boundaries.x_min={waves: {height: 0.02, period: 80}}",
                        "grid.max=[1000]", "probes.points={wall: [1000]}", "time.duration=800")
    assert np.ptp(run["probe_water_level"][0, -160:]) == pytest.approx(0.04, rel=0.02)


def test_a_lateral_side_lets_waves_run_along_it_and_out_of_it(spindrift):
    hump = "water.1={hump: {centre: [0, 0], radius: [300, 1e6], height: 0.1}}"
    run = spindrift.run(CHANNEL, hump, "grid={min: [0, 0], max: [2000, 40], spacing: 10}",
                        "boundaries={x_max: lateral, y_min: lateral, y_max: lateral}",
                        "probes.points={edge: [1500, 5]}", "time.duration=320")
    assert run["probe_water_level"].max() == pytest.approx(0.05, rel=0.02)
    assert np.abs(run["water_level"][-1]).max() < 1e-3


def test_a_river_fills_a_dry_basin_with_its_discharge(spindrift):
    write_series(spindrift, "river.csv", [0, 100, 200], [0, 40, 0])
    run = spindrift.run("""
        model: flood
        terrain: {profile: [[0, 105], [400, 100]]}
        grid: {min: [0, 0], max: [400, 200], spacing: 10}
        nests: {mouth: {min: [0, 40], max: [100, 100], spacing: 5}}
        water: []
        boundaries: {x_min: {discharge: {file: river.csv, from: [80], to: [120]}}}
        sections: {gauge: {at: 200}}
        time: {duration: 300}
        probes: {every: 10}
        """)
    assert run["water_volume"][[0, 10, 30]] == pytest.approx([0, 2000, 4000], rel=1e-5)
    beyond_gauge = 100 * np.nansum(run["depth"][-1, :, 20:])
    assert run["gauge_volume"][-1] == pytest.approx(beyond_gauge, rel=0.02)


DIKE = """
model: flood
terrain: {elevation: -2}
grid: {min: [0, 0], max: [900, 600], spacing: 100}
walls: [{points: [[-10, 130], [480, 290], [520, 610]], crest: 1}]
water: [{level: 0.99, from: [800, 100]}]
time: {duration: 100}
probes: {points: {polder: [100, 500]}}
"""


@pytest.mark.parametrize("settings", [
    ("grid.spacing=100",),
    ("grid.spacing=17", "nests.gate={min: [300, 150], max: [600, 400], spacing: 6}")])
def test_a_wall_holds_at_any_spacing(spindrift, settings):
    held = spindrift.run(DIKE, *settings)
    assert np.isnan(held["flood_depth"]).all() and np.nanmax(held["max_speed"]) == 0
    topped = spindrift.run(DIKE, *settings, "boundaries.x_max={level: 1.6}", "time.duration=400")
    assert topped["probe_depth"][0, -1] > 0.2


def test_a_wide_polder_below_the_sea_starts_dry_and_stays_dry(spindrift):
    """It has whole tiles without water, which take no steps."""
    run = spindrift.run(DIKE, "grid.spacing=4", "time.duration=5", "output.every=1",
                        "nests.farm={min: [20, 400], max: [200, 560], spacing: 2}")
    assert np.isnan(run["flood_depth"]).all() and np.isnan(run["farm_depth"]).all()
    assert (run["probe_depth"] == 0).all() and np.ptp(run["water_volume"]) == 0


@pytest.mark.parametrize("side", ["{level: 1.6}", "{wave: {file: rise.csv, datum: still_water}}"])
@pytest.mark.parametrize("land, nest", [(-2, [700, 900]), (1.2, [200, 600]), (1.2, [0, 200])])
def test_a_side_that_crosses_a_dike_does_not_flood_the_land_behind(spindrift, side, land, nest):
    write_series(spindrift, "rise.csv", [0, 50], [0, 0.6])
    sea = "[500, -2], [900, -2]"
    run = spindrift.run(DIKE, f"terrain={{profile: [[0, {land}], [450, {land}], {sea}]}}",
                        "walls=[{points: [[400, -10], [400, 610]], crest: 4}]", "grid.spacing=25",
                        f"nests.n={{min: [{nest[0]}, 0], max: [{nest[1]}, 200], spacing: 12.5}}",
                        "boundaries.y_min=" + side)
    for grid in "", "n_":
        assert np.isnan(run[grid + "max_depth"][:, run[grid + "x"] < 375]).all()
    assert (run["max_water_level"][0, run["x"] > 425] > 1.5).all()


def test_land_that_sinks_is_flooded_as_sunk(spindrift):
    run = spindrift.run("""
        model: flood
        terrain: {profile: [[0, -20], [8000, -5], [9000, 0], [10000, 2]]}
        grid: {min: [0, 0], max: [10000, 200], spacing: 50}
        earthquake: {at: [-60 km, 0], depth: 5 km, length: 300 km, width: 70 km, strike: 0, dip: 15,
                     rake: 90, slip: 4}
        water: [{level: 0}]
        manning: 0.1
        boundaries: {x_min: open}
        time: {duration: 5 h}
        """)
    ground = (run["terrain"] + run["uplift"])[0]
    sunk = (run["terrain"][0] > 0) & (ground < -0.1)
    assert sunk.sum() > 3
    np.testing.assert_allclose(run["depth"][-1, 0, sunk], -ground[sunk], atol=0.03)
    assert (run["flood_depth"][0, sunk] >= run["depth"][-1, 0, sunk]).all()


def test_the_maps_agree_with_the_probes(spindrift):
    run = spindrift.run(CHANNEL, "terrain={profile: [[0, -10], [3000, -10], [4000, 12]]}",
                        "water.1={hump: {centre: [0, 0], radius: 400, height: 0.4}}",
                        "probes={every: 0.25, points: {sea: [2005], land: [3465]}}",
                        "time.duration=550")
    time, cells = run["probe_time"], [200, 346]
    level, depth, u = (run[f"probe_{name}"] for name in ("water_level", "depth", "u"))
    for name, values in [("max_water_level", level), ("max_depth", depth), ("max_speed", abs(u)),
                         ("max_depth_speed", depth * abs(u)), ("max_momentum_flux", depth * u * u)]:
        assert run[name][cells] == pytest.approx(values.max(axis=1), rel=0.1), name
    assert run["peak_time"][cells] == pytest.approx(time[level.argmax(axis=1)], abs=1)
    arrivals = time[(level[0] > 0.01).argmax()], time[(depth[1] > 0).argmax()]
    assert run["arrival_time"][cells] == pytest.approx(arrivals, abs=1)
    assert run["flood_duration"][346] == pytest.approx(0.25 * (depth[1] > 0).sum(), abs=2)
    assert run["flood_depth"][346] == run["max_depth"][346] and np.isnan(run["flood_depth"][200])


def test_a_closed_coast_keeps_its_water_through_an_earthquake(spindrift):
    write_coast(spindrift.folder)
    volume = spindrift.run(BUSY, "boundaries={}")["water_volume"]
    assert np.ptp(volume) < 1e-6 * volume[0]


def test_nests_take_no_steps_until_the_wave_comes(spindrift):
    early = spindrift.run(DISTANT, "time.duration=1 h").summary
    assert early["updates"] < 1.2 * early["steps"] * 300 * 70
    write_series(spindrift, "creep.csv", [-1e5, 0, 1e5], [0, 1e-6, 2e-6])  # keeps them awake
    resting = spindrift.run(DISTANT)
    stepping = spindrift.run(DISTANT, "boundaries.x_max={piston: {file: creep.csv}}")
    assert resting.summary["updates"] < 0.9 * stepping.summary["updates"]
    assert stepping["probe_water_level"][1].max() > 0.1
    np.testing.assert_allclose(resting["probe_water_level"], stepping["probe_water_level"],
                               atol=2e-3)
    assert np.ptp(resting["water_volume"]) < 1e-8 * resting["water_volume"][0]


def test_a_faint_wave_on_a_fine_grid_is_not_taken_for_rest(spindrift):
    run = spindrift.run(CHANNEL, "terrain.elevation=-4000", "time.duration=15", "probes.every=0.1",
                        "water.1={hump: {centre: [0, 0], radius: 1000, height: 1e-4}}")
    assert run["probe_water_level"][1].max() == pytest.approx(0.5e-4, rel=0.05)


def test_a_short_first_step_does_not_freeze_the_water(spindrift):
    hump = "water.1={hump: {centre: [0, 0], radius: 300, height: 0.1}}"
    for end in 1e-9, 150:
        process = spindrift("run", spindrift.write("case.yaml", CHANNEL), "--resume", "--set", hump,
                            "--set", "checkpoint.every=1 h", "--set", f"time.duration={end}")
        assert process.returncode == 0, process.stderr
    assert "starts from the beginning" not in process.stderr
    with netCDF4.Dataset(spindrift.folder / "case.nc") as result:
        assert result["probe_water_level"][0].max() == pytest.approx(0.05, rel=0.02)


def test_the_time_under_water_does_not_drift_over_many_steps(spindrift):
    """A deep pool makes the steps shorter than 0.05 s."""
    run = spindrift.run(CHANNEL, "terrain={profile: [[0, -4000], [10, -4000], [11, 1], [40, 1]]}",
                        "grid.max=[40]", "probes=null", "manning=0.2", "time.duration=1500",
                        "boundaries.x_max={level: 1.5}",
                        "walls=[{points: [[20, -9], [20, 99]], crest: 9}]")
    assert run["flood_duration"][3] + run["arrival_time"][3] == pytest.approx(1500, abs=0.05)


def test_a_pond_at_rest_counts_its_time_under_water(spindrift):
    write_series(spindrift, "river.csv", [0, 10, 20], [0, 1, 0])
    run = spindrift.run(CHANNEL,
                        "terrain={profile: [[0, 0], [20, 0], [30, 5], [3000, 5], [4000, -4000]]}",
                        "water=[{level: -1}]", "boundaries.x_min={discharge: {file: river.csv}}",
                        "manning=0.2", "probes=null", "grid.spacing=20", "time.duration=600")
    assert run["flood_duration"][0] > 590


def test_lakes_at_two_levels_stay_at_rest_for_an_hour(spindrift):
    """Only the sea is at the datum, so the lake's level is rounded in every cell."""
    write_coast(spindrift.folder)
    run = spindrift.run(BUSY, "earthquake=null", "boundaries={x_min: open}", "time.duration=1 h",
                        "walls=[{points: [[-10, 8000], [4010, 8000]], crest: 50}]", "probes=null",
                        "water=[{level: 0.3, from: [50, 12000]}, {level: 1.7, from: [50, 50]}]",
                        "sections={}", "output=null")
    assert run["water_level"][-1, [0, -1], 0] == pytest.approx([1.7, 0.3], abs=1e-4)
    for grid in "", "bay_", "town_":
        assert np.nanmax(run[grid + "max_speed"]) < 1e-3


def test_a_wave_crosses_180_degrees_as_any_other_meridian(spindrift):
    across = spindrift.run(OCEAN, "time.duration=30 min")
    elsewhere = spindrift.run(OCEAN, "time.duration=30 min", "grid.min.lon=10", "grid.max.lon=30",
                              "earthquake.lon=20")
    assert across["lon"][[0, -1]] == pytest.approx([170 + 1 / 12, 190 - 1 / 12])
    assert np.nanmax(across["max_water_level"][:, 80]) > 0.1
    np.testing.assert_allclose(across["water_level"], elsewhere["water_level"], atol=1e-4)


def test_cpu_agrees_with_reference(spindrift):
    write_coast(spindrift.folder)
    assert_close(spindrift.run(BUSY), spindrift.run(BUSY, backend="reference"))
