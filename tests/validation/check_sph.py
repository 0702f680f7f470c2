"""The sph model against an exact solitary wave and five laboratory experiments."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from harness import Result, nrmsd, overlay, panels, read_numbers

CASES = Path(__file__).parent / "cases"


def validate_flume(v):
    run = v.run("sph_flume", CASES / "sph_flume.yaml")
    rise, volume = run.probe("probe_water_level", "far") - 1, run["water_volume"]
    v.expect_near("crest at the far gauge (s)", run["probe_time"][rise.argmax()], 7.0, 0.02)
    v.expect_near("its height (m)", rise.max(), 0.2, 0.05)
    v.expect("change of volume", np.abs(volume / volume[0] - 1).max(), high=0.01)


def validate_still_water(v):
    run = v.run("sph_still", CASES / "sph_flume.yaml", "water=[{level: 1}]", "time.duration=60")
    v.expect("error of level (spacings)",
             np.abs(run.probe("probe_water_level", "far") - 1).max() / 0.05, high=0.1)
    v.expect("error of bed pressure",
             np.abs(run.probe("probe_pressure", "bed") / 9810 - 1).max(), high=0.02)


def validate_lake(v):
    run = v.run("sph_lake", CASES / "sph_lake.yaml")
    v.expect("highest speed (m/s)", np.nanmax(run["max_speed"]), high=0.2)
    v.expect("cells with an arrival time", np.isfinite(run["arrival_time"]).sum(), high=0)


def validate_column(v):
    run = v.run("sph_column", CASES / "sph_column.yaml")
    force, measured = run["column_force_x"], read_numbers(v.data / "column" / "force.csv").T
    after = run["probe_time"] - run["probe_time"][force.argmax()]
    v.expect_near("peak force (N)", force.max(), 33, 0.15)
    v.expect_near("mean from 0.1 to 0.4 s later (N)",
                  force[(after >= 0.1) & (after <= 0.4)].mean(), 18, 0.15)
    v.expect_near("peak of the return wave (N)", force.min(), -11.7, 0.3)
    figure, axis = plt.subplots(figsize=(10, 2.6), layout="constrained")
    overlay(axis, "force on the column (N)", (after + measured[0, measured[1].argmax()], force),
            measured, ".")
    axis.set(xlim=(0, 2), xlabel="time (s)")
    axis.legend()
    v.save(figure, "sph_column")


def validate_dam_break(v):
    run = v.run("sph_dam_break", CASES / "sph_dam_break.yaml", "output.particles_every=0.25")
    table = read_numbers(v.data / "kleefsman" / "measured.dat")
    table, time = table[table[:, 0] <= 2], run["probe_time"]
    figure, axes = panels(6, 2, "time (s)")
    for k, name in enumerate(["near_gate", "before_box", "behind_box", "reservoir"]):
        level, measured = run.probe("probe_water_level", name), table[:, 9 + k]
        v.expect(f"NRMSD at {name}", nrmsd(np.interp(table[:, 0], time, level), measured),
                 high=0.1 if name == "reservoir" else 0.2)
        overlay(axes[k], f"{name}: height (m)", (time, level), (table[:, 0], measured))
    for axis, name, column in (axes[4], "P1", 1), (axes[5], "P3", 3):
        overlay(axis, f"{name}: pressure (kPa)", (time, run.probe("probe_pressure", name) / 1e3),
                (table[:, 0], table[:, column] / 1e3))
    pressure = run.probe("probe_pressure", "P1")
    v.expect_near("peak at P1 (Pa)", pressure.max(), 11200, 0.3)
    v.expect("its time (s)", time[pressure.argmax()], 0.375, 0.455)
    particles = Result(v.folder / "sph_dam_break-particles.nc", None)
    x, y, z = particles["x"], np.abs(particles["y"]), particles["z"]
    in_box = (x > 0.6635) & (x < 0.8245) & (y < 0.2015) & (z < 0.161)
    v.expect("particles past a wall", np.sum(in_box | (x < 0) | (x > 3.22) | (y > 0.5) | (z < 0)),
             high=0)
    axes[0].legend()
    v.save(figure, "sph_dam_break")


def validate_beach(v):
    run = v.run("sph_beach", CASES / "sph_beach.yaml")
    v.expect_near("highest run-up (m)", np.nanmax(run["runup"]), 0.55, 0.15)
    figure, axes = panels(4, 2, "x / d")
    for axis, time in zip(axes, (15, 20, 25, 30)):
        x, measured = read_numbers(v.data / "synolakis" / f"profile_0.3_t{time}.txt").T
        level = np.fmax(run["water_level"][time // 5], run["terrain"])
        v.expect(f"NRMSD at t = {time}", nrmsd(np.interp(-x, run["x"], level), measured), high=0.12)
        overlay(axis, f"level / d at t = {time} sqrt(d/g)", (run["x"], level), (-x, measured), ".")
        axis.fill_between(run["x"], run["terrain"], -1, color="tan", zorder=2)
        axis.set(xlim=(-15, 10), ylim=(-0.1, 0.5))
    axes[0].legend()
    v.save(figure, "sph_beach")


def validate_monai(v):
    run = v.run("sph_monai", CASES / "sph_monai.yaml")
    table = read_numbers(v.data / "monai" / "gauges.csv")
    table, time = table[(table[:, 0] >= 10) & (table[:, 0] <= 25)], run["probe_time"]
    figure, axes = panels(3, 1, "time (s)")
    for k, name in enumerate(["ch5", "ch7", "ch9"]):
        level, measured = 100 * run.probe("probe_water_level", name), table[:, 1 + k]
        v.expect_near(f"peak at {name} (cm)", level.max(), measured.max(), 0.2)
        v.expect("its delay (s)", time[level.argmax()] - table[measured.argmax(), 0], -0.5, 0.5)
        v.expect("NRMSD", nrmsd(np.interp(table[:, 0], time, level), measured), high=0.2)
        overlay(axes[k], f"{name}: level (cm)", (time, level), (table[:, 0], measured))
        axes[k].set_xlim(10, 25)
    v.expect("highest run-up (m)", np.nanmax(run["runup"]), 0.08 * 0.75, 0.1 * 1.25)
    valley = np.hypot(*np.meshgrid(run["x"] - 5.1575, run["y"] - 1.88)) < 0.15
    v.expect("highest flooded cell of the valley (m)",
             run["terrain"][valley & (run["max_depth"] > 0)].max(), 0.08 * 0.75, 0.1 * 1.25)
    axes[0].legend()
    v.save(figure, "sph_monai")


def validate_seaside(v):
    run = v.run("sph_seaside", CASES / "sph_seaside.yaml")
    time = run["probe_time"]
    v.expect_near("peak at wg3 (m)", run.probe("probe_water_level", "wg3").max() - 0.97, 0.2, 0.1)
    for name, peak, when in ("B1", 0.219, 25.7), ("B4", 0.158, 26.7):
        depth = run.probe("probe_depth", name)
        v.expect_near(f"peak depth at {name} (m)", depth.max(), peak, 0.3)
        v.expect("its time (s)", time[depth.argmax()], when - 0.7, when + 0.7)
    figure, axes = panels(4, 2, "time (s)")
    for axis, name in zip(axes, ["B1", "B4", "B6", "B9"]):
        table = read_numbers(v.data / "seaside" / f"{name}.txt")
        v.report(f"peak depth at {name} (m)", run.probe("probe_depth", name).max())
        overlay(axis, f"{name}: depth (m)", (time, run.probe("probe_depth", name)), table.T[:2])
        axis.set_xlim(23, 32)
    axes[0].legend()
    v.save(figure, "sph_seaside")
