"""The flood model against an exact run-up, three laboratory experiments and two real tsunamis."""

import json
import os
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from harness import nrmsd, overlay, panels, read_numbers

CASES = Path(__file__).parent / "cases"


def crest(time, level):
    """The height and time of the highest record, from a parabola through its neighbours."""
    k = level.argmax()
    curve = np.polyfit(time[k - 1:k + 2] - time[k], level[k - 1:k + 2], 2)
    delay = -curve[1] / (2 * curve[0])
    return np.polyval(curve, delay), time[k] + delay


def draw_profile(axis, run, record, title, x, measured, style):
    level = np.fmax(run["water_level"][record], run["terrain"])
    overlay(axis, title, (run["x"], level), (x, measured), style)
    axis.fill_between(run["x"], run["terrain"], -1, color="tan", zorder=2)
    known = ~np.isnan(measured)
    return nrmsd(np.interp(x[known], run["x"], level), measured[known])


def validate_plane_beach(v):
    """NTHMP's problem 1. Records are 5 sqrt(d/g) apart."""
    run = v.run("flood_plane_beach", CASES / "flood_plane_beach.yaml")
    v.expect_near("highest run-up (m)", np.nanmax(run["runup"]), 0.0909, 0.05)
    table = read_numbers(v.data / "plane_beach" / "canonical_profiles.txt")
    figure, axes = panels(4, 2, "x / d")
    for axis, time in zip(axes, (40, 50, 60, 70)):
        error = draw_profile(axis, run, time // 5, f"level / d at t = {time} sqrt(d/g)",
                             -table[:, 0], table[:, time // 5 - 6], ".")
        v.expect(f"NRMSD at t = {time}", error, high=0.05)
        axis.set(xlim=(-12, 2.5), ylim=(-0.04, 0.1))
    axes[0].legend(["exact", "model"])
    v.save(figure, "flood_plane_beach")


def validate_beach(v):
    """NTHMP's problem 4, for the wave that breaks."""
    run = v.run("flood_beach", CASES / "flood_beach.yaml")
    v.expect_near("highest run-up (m)", np.nanmax(run["runup"]), 0.55, 0.1)
    # The flume was about 0.15 m deep, and n grows as the sixth root of the scale.
    for name, manning in ("smooth", 0), ("scaled", 0.0137):
        other = v.run(f"flood_beach_{name}", CASES / "flood_beach.yaml", f"manning={manning}")
        v.report(f"the same with n = {manning}", np.nanmax(other["runup"]))
    figure, axes = panels(4, 2, "x / d")
    for axis, time in zip(axes, (15, 20, 25, 30)):
        x, measured = read_numbers(v.data / "synolakis" / f"profile_0.3_t{time}.txt").T
        v.report(f"NRMSD at t = {time}", draw_profile(
            axis, run, time // 5, f"level / d at t = {time} sqrt(d/g)", -x, measured, "."))
        axis.set(xlim=(-15, 10), ylim=(-0.1, 0.5))
    axes[0].legend()
    v.save(figure, "flood_beach")


def validate_monai(v):
    """NTHMP's problem 7."""
    run = v.run("flood_monai", CASES / "flood_monai.yaml")
    table = read_numbers(v.data / "monai" / "gauges.csv")
    table, time = table[(table[:, 0] >= 10) & (table[:, 0] <= 25)], run["probe_time"]
    figure, axes = panels(3, 1, "time (s)")
    for k, name in enumerate(["ch5", "ch7", "ch9"]):
        level, measured = 100 * run.probe("probe_water_level", name), table[:, 1 + k]
        v.expect_near(f"peak at {name} (cm)", level.max(), measured.max(), 0.1)
        v.expect("its delay (s)", time[level.argmax()] - table[measured.argmax(), 0], -0.25, 0.25)
        v.expect("NRMSD", nrmsd(np.interp(table[:, 0], time, level), measured), high=0.095)
        overlay(axes[k], f"{name}: level (cm)", (time, level), (table[:, 0], measured))
        axes[k].set_xlim(10, 25)
    valley = np.hypot(*np.meshgrid(run["x"] - 5.1575, run["y"] - 1.88)) < 0.15
    v.expect("highest flooded ground in the valley (m)",
             run["terrain"][valley & (run["flood_depth"] > 0)].max(), 0.08, 0.1)
    axes[0].legend()
    v.save(figure, "flood_monai")


def runup_round_island(run, degrees, least_depth=0):
    """The level of the highest flooded cell on each ray, in cm. The wave comes from 270 degrees."""
    x, y = np.meshgrid(run["x"] - 12.96, run["y"] - 13.8)
    flooded = run["flood_depth"] > least_depth
    x, y, ground, level = (a[flooded] for a in (x, y, run["terrain"], run["max_water_level"]))
    spacing, heights = np.diff(run["x"][:2])[0], []
    for angle in np.radians(degrees):
        along, across = x * np.sin(angle) - y * np.cos(angle), x * np.cos(angle) + y * np.sin(angle)
        ray = (along > 0) & (np.abs(across) < 0.75 * spacing)
        heights.append(100 * (level[ray][ground[ray].argmax()] - 0.32) if ray.any() else 0)
    return np.array(heights)


def validate_island(v):
    """NTHMP's problem 6, cases A and B."""
    figure, axes = panels(6, 2, "")
    for column, (case, height) in enumerate([("a", 0.045 * 0.32), ("b", 0.0307)]):
        run = v.run(f"flood_island_{case}", CASES / "flood_island.yaml",
                    f"water.1.solitary_wave.height={height}")
        _, degrees, measured, _ = read_numbers(v.data / "conical_island" / f"runup_{case}.csv").T
        modelled = runup_round_island(run, degrees)
        for name, angle in ("front", 270), ("lee", 90):
            model, truth = modelled[degrees == angle][0], measured[degrees == angle][0]
            if (case, name) == ("b", "lee"):
                v.expect_near("B: run-up in the lee (cm)", model, truth, 0.2)
                v.report("of water over 1 mm deep", runup_round_island(run, [90], 1e-3)[0])
            else:
                v.report(f"{case.upper()}: run-up at the {name} (cm; {truth} measured)", model)
        v.report(f"{case.upper()}: mean error all round", np.mean(np.abs(modelled / measured - 1)))
        round_island = np.arange(0, 360, 2.5)
        overlay(axes[column], f"{case.upper()}: run-up (cm) against angle; the lee is at 90",
                (round_island, runup_round_island(run, round_island)), (degrees, measured), "o")
        gauges = read_numbers(v.data / "conical_island" / f"gauges_{case}.csv")
        time = run["probe_time"]
        # The experiment's clock starts with the paddle, so it is set by the crest at g6.
        lag = gauges[gauges[:, 5].argmax(), 0] - time[run.probe("probe_water_level", "g6").argmax()]
        for row, (name, index) in enumerate([("g9", 6), ("g22", 8)], 1):
            level = 100 * (run.probe("probe_water_level", name) - 0.32)
            overlay(axes[2 * row + column], f"{case.upper()}: level at {name} (cm) by time (s)",
                    (time, level), (gauges[:, 0] - lag, 100 * gauges[:, index]))
            axes[2 * row + column].set_xlim(0, 12)
    axes[0].legend()
    v.save(figure, "flood_island")


def validate_tohoku(v):
    run = v.run("flood_tohoku", CASES / "flood_tohoku.yaml")
    timed = v.run("flood_tohoku_timed", CASES / "flood_tohoku.yaml", "earthquake.rupture=timed")
    v.expect("least uplift (m)", run["uplift"].min(), -6.45, -6.35)
    v.expect("greatest uplift (m)", run["uplift"].max(), 15.85, 15.95)
    figure, axes = panels(2, 1, "minutes after the earthquake")
    for axis, (buoy, height, when) in zip(axes, [(21418, 1.912, 1770), (21413, 1.066, 4617)]):
        levels = [each.probe("probe_water_level", f"dart_{buoy}") for each in (run, timed)]
        time = run["probe_time"]
        first, first_timed = (crest(time, level) for level in levels)
        v.expect_near(f"first crest at {buoy}, against GeoClaw's (m)", first[0], height, 0.12)
        v.expect("its time (s)", first[1], when - 60, when + 60)
        v.report("with the timed rupture (m)", first_timed[0])
        v.report("its time (s)", first_timed[1])
        measured = read_numbers(v.data / "tohoku" / f"dart_{buoy}.csv")
        measured = measured[measured[:, 0] > 1200]  # the buoy records the shaking too
        peer = read_numbers(v.data / "tohoku" / f"geoclaw_ucsb_{buoy}.csv")
        overlay(axis, f"DART {buoy}: level (m)", (time / 60, levels[0]),
                (measured[:, 0] / 60, measured[:, 1]))
        axis.plot(time / 60, levels[1], label="model, timed rupture")
        axis.plot(peer[:, 0] / 60, peer[:, 1], ":", label="GeoClaw")
        axis.set_xlim(when / 60 - 20, when / 60 + 40)
    axes[0].legend()
    v.save(figure, "flood_tohoku")


def validate_okushiri(v):
    """NTHMP's problem 9."""
    lake = v.run("flood_okushiri_at_rest", CASES / "flood_okushiri.yaml", "earthquake=null",
                 "time.duration=1 h", "output=null")
    speeds = [np.nanmax(lake[grid + "max_speed"]) for grid in ("", "island_", "aonae_", "monai_")]
    v.expect("greatest speed in an hour without the earthquake (m/s)", max(speeds), high=1e-3)
    run = v.run("flood_okushiri", CASES / "flood_okushiri.yaml")
    score = json.loads(subprocess.check_output(
        [os.environ["SPINDRIFT"], "score", run.path, v.data / "okushiri" / "runup.csv", "--json"]))
    v.report(f"Aida's K over all {score['pairs']} places", score["K"])
    v.report("kappa", score["kappa"])
    on_island = [place for place in score["places"] if place["lon"] < 139.6]  # not on Hokkaido
    lon, lat, observed, modelled = (np.array([place[key] for place in on_island])
                                    for key in ("lon", "lat", "observed", "modelled"))
    errors = np.log(observed / modelled)
    v.expect(f"K over the island's {len(errors)}", np.exp(errors.mean()), 0.85, 1.15)
    v.expect("kappa", np.exp(errors.std()), high=1.45)
    v.expect_near("run-up at Aonae over the survey's", 1 / score["nests"]["aonae"]["K"], 1, 0.2)
    flooded = run["monai_flood_depth"] > 0
    v.expect("run-up at Monai (m)", run["monai_max_water_level"][flooded].max(), low=25)
    # The town is on the cape, and above the ground that the earthquake sank below the sea.
    town = (run["aonae_terrain"] + run["aonae_uplift"] > 2) & (run["aonae_flood_depth"] > 0)
    town &= (run["aonae_lat"] < 42.06)[:, None]
    v.expect("first arrival in Aonae (min)", run["aonae_arrival_time"][town].min() / 60, 4, 6)
    figure, axes = plt.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
    bearing = np.degrees(np.arctan2((lon - 139.47) * np.cos(np.radians(42.16)), lat - 42.16)) % 360
    axes[0].plot(bearing, observed, "k.", label="measured")
    axes[0].plot(bearing, modelled, ".", label="model")
    axes[0].set(xlabel="bearing from the middle of the island (degrees)", ylabel="run-up (m)")
    axes[0].legend()
    axes[1].loglog([1, 40], [1, 40], "k", observed, modelled, ".", linewidth=0.8)
    axes[1].set(xlabel="measured (m)", ylabel="model (m)", aspect=1)
    v.save(figure, "flood_okushiri")


def running_mean(time, values, at, span):
    return np.array([values[np.abs(time - each) <= span / 2].mean() for each in at])


def validate_hilo(v):
    """Times are after the earthquake. The current meters give means over six minutes."""
    start, rest = 7.5 * 3600, -0.13
    minutes, level = read_numbers(v.data / "hilo" / "control_point.csv").T
    time = np.arange(0, 4.1 * 3600, 30)
    np.savetxt(v.folder / "flood_hilo_level.csv",
               np.c_[time, np.interp(start + time, 60 * minutes - 1464, level)],
               "%.6g", ",", header="time (s),level (m)", comments="")
    run = v.run("flood_hilo", CASES / "flood_hilo.yaml")
    time = start + run["probe_time"]
    figure, axes = panels(3, 1, "hours after the earthquake")
    when, measured = np.genfromtxt(v.data / "hilo" / "tide_gauge.csv", delimiter=",")[1:].T
    during = (when >= time[0]) & (when <= time[-1]) & ~np.isnan(measured)
    level = run.probe("probe_water_level", "tide_gauge") - rest
    v.report(f"highest level at the tide gauge (m; {measured[during].max():.2f} measured)",
             level.max())
    v.report(f"lowest (m; {measured[during].min():.2f} measured)", level.min())
    v.report("NRMSD", nrmsd(np.interp(when[during], time, level), measured[during]))
    overlay(axes[0], "tide gauge: level (m)", (time / 3600, level),
            (when[during] / 3600, measured[during]))
    for axis, name in zip(axes[1:], ["HAI1125", "HAI1126"]):
        hours, east, north = read_numbers(v.data / "hilo" / f"{name}.csv").T
        during = (3600 * hours >= time[0]) & (3600 * hours <= time[-1])
        hours, measured = hours[during], np.hypot(east, north)[during] / 100
        speed = np.hypot(*(running_mean(time, run.probe(f"probe_{part}", name), 3600 * hours, 360)
                           for part in "uv"))
        for what, measure in ("greatest", np.max), ("mean", np.mean):
            v.report(f"{what} speed at {name} (m/s; {measure(measured):.2f} measured)",
                     measure(speed))
        overlay(axis, f"{name}: speed (m/s)", (hours, speed), (hours, measured))
    axes[0].legend()
    v.save(figure, "flood_hilo")
