"""The lattice gas against kinetic theory, the Navier-Stokes equations and mean-field theory."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from harness import ROOT

CASES = Path(__file__).parent / "cases"
ROW = np.sqrt(3) / 2
SOUND_SPEED = {"fhp1": np.sqrt(1 / 2), "fhp2": np.sqrt(3 / 7), "fhp3": np.sqrt(3 / 7)}
# To first order, both pull equally hard.
INTERACTIONS = {"five rules, one axis": "rules: five, axes: one",
                "minimal rule, all axes": "rules: minimal, axes: all"}


def boltzmann_viscosity(rules, d):
    return {"fhp1": 1 / (12 * d * (1 - d) ** 3),
            "fhp2": 1 / (28 * d * (1 - d) ** 3 * (1 - 4 * d / 7)),
            "fhp3": 1 / (28 * d * (1 - d) * (1 - 8 * d * (1 - d) / 7))}[rules] - 1 / 8


def mean_field_pressure(d, reach):
    return 3 * d - 3 * reach * d**2 * (1 - d) ** 2


def interaction(name, reach):
    return f"interaction={{range: {reach}, {INTERACTIONS[name]}}}"


def wave_amplitude(result, variable):
    """The wave number, and the amplitude of sin(k y) at each record."""
    k = 2 * np.pi / (len(result["y"]) * ROW)
    return k, 2 * (result[variable][:, :, 0] * np.sin(k * result["y"])).mean(axis=1)


def expect_conserved(v, name, result):
    totals = ("particle_count", "total_momentum_x", "total_momentum_y")
    v.expect(f"{name}: change of mass and momentum", sum(np.ptp(result[t]) for t in totals), 0, 0)


def validate_viscosity(v):
    for rules in SOUND_SPEED:
        result = v.run(f"lattice_shear_{rules}", CASES / "lattice_wave.yaml", f"rules={rules}",
                       "initial={shear_wave: 0.1}")
        k, amplitude = wave_amplitude(result, "momentum_x")
        clear = amplitude > 0.1 * amplitude[0]
        time, amplitude = result["time"][clear], amplitude[clear]
        slope = np.polyfit(time, np.log(amplitude), 1, w=amplitude)[0]
        v.report(f"{rules}: viscosity", -slope / k**2)
        v.expect(f"{rules}: viscosity over Boltzmann's",
                 -slope / k**2 / boltzmann_viscosity(rules, 0.3), 0.95, 1.35)
        expect_conserved(v, rules, result)


def validate_table(v):
    table = f"rules={{file: '{ROOT / 'inputs' / 'own_rules' / 'fhp3.csv'}'}}"
    built_in, own = (v.run(f"lattice_table_{k}", CASES / "lattice_wave.yaml", rules,
                           "initial={shear_wave: 0.1}").summary
                     for k, rules in enumerate(("rules=fhp3", table)))
    v.expect("the checksums are equal", own["checksum"] == built_in["checksum"], 1, 1)
    v.expect("speed over that of the built-in rules", built_in["seconds"] / own["seconds"], 1 / 3)


def validate_forcing(v):
    """Opposed halves, at one rate under both rules."""
    speeds = {}
    for rule in "mirror", "report":
        result = v.run(f"lattice_halves_{rule}", CASES / "lattice_wave.yaml", "size=[2048, 64]",
                       f"forcing={{region: halves, rule: {rule}, rate: 0.0003}}",
                       "time.steps=8000", "output={every: 4000, average: 4000, block: [2048, 1]}")
        speeds[rule] = abs(result["u"][-1]).max()
        v.report(f"{rule}: highest speed", speeds[rule])
        slowing = 7 * abs(result["u"][-1]).mean() / 0.7
        v.expect_near(f"{rule}: push over rate d (1 - d)",
                      result["forcing_push"][-1] / (2048 * 64 * 0.0003 * 0.21),
                      4 - slowing if rule == "mirror" else 1 - 0.3 * slowing / 3, 0.015)
    v.report("the mirror's speed over the report's", speeds["mirror"] / speeds["report"])


def validate_sound(v):
    for rules, speed in SOUND_SPEED.items():
        result = v.run(f"lattice_sound_{rules}", CASES / "lattice_wave.yaml", f"rules={rules}",
                       "initial={sound_wave: 0.05}", "size=[4096, 256]", "output.every=10",
                       "time.steps=1500")
        k, amplitude = wave_amplitude(result, "momentum_y")
        time, at = result["time"], np.flatnonzero(amplitude[:-1] * amplitude[1:] < 0)
        zeros = time[at] - amplitude[at] * np.diff(time)[at] / np.diff(amplitude)[at]
        half_period = np.polyfit(np.arange(len(zeros)), zeros, 1)[0]
        v.expect_near(f"{rules}: sound speed", np.pi / (k * half_period), speed, 0.02)


def validate_channel(v):
    result = v.run("lattice_channel", CASES / "lattice_channel.yaml")
    y, u = result["y"], result["u"][-1, :, 0]
    parabola = np.polyfit(y, u, 2)
    v.expect("RMS distance from a parabola, over the peak",
             np.std(u - np.polyval(parabola, y)) / u.max(), 0, 0.01)
    v.expect_near("width between the zeros, in rows", np.ptp(np.roots(parabola)) / ROW, 48, 0.02)
    # Each of the three moves needs a particle and a hole; together they add 4 units.
    d = result["density"][-1].mean()
    against = [d * (1 - 7 / 3 * c * u) * (1 - d * (1 + 7 / 3 * c * u)) for c in (1, 0.5)]
    acceleration = 1e-4 * np.mean(2 * against[0] + 2 * against[1]) / (7 * d)
    viscosity = -acceleration / (2 * parabola[0])
    v.report("viscosity from the curvature", viscosity)
    v.expect("that over Boltzmann's", viscosity / boltzmann_viscosity("fhp3", d), 0.95, 1.35)
    figure, axes = plt.subplots(figsize=(5, 3.2))
    axes.plot(y, np.polyval(parabola, y), color="0.4", label="parabola")
    axes.plot(y, u, "o", markersize=3, label="lattice gas")
    axes.set(xlabel="y (links)", ylabel="u (links a step)", title="Channel flow")
    axes.legend()
    v.save(figure, "lattice_channel")


def validate_driven_wall(v):
    for reach in (0, 9, 15):
        result = v.run(f"lattice_driven_wall_{reach}", CASES / "lattice_driven_wall.yaml",
                       f"interaction.range={reach}")
        density = result["density"][-1]
        v.report(f"range {reach}: median density", np.median(density))
        v.expect(f"range {reach}: highest density", density.max(),
                 *((0.4, 1) if reach else (0.1, 0.16)))


def validate_pressure(v):
    """A uniform gas, over steps 4 to 9: long enough to collide, too short to separate."""
    reach, densities = 9, np.arange(0.025, 0.8, 0.05)
    figure, axes = plt.subplots(figsize=(5.5, 3.8))
    fine = np.linspace(0, 0.8, 200)
    axes.plot(fine, mean_field_pressure(fine, reach), color="0.4", label="mean field")
    for number, name in enumerate(INTERACTIONS):
        runs = [v.run(f"lattice_pressure_{number}_{d:.3f}", CASES / "lattice_phases.yaml",
                      interaction(name, reach), f"density={d}", "size=[512, 512]", "time.steps=9",
                      "output={every: 9, average: 6}") for d in densities]
        pressure = np.array([result["pressure"][-1] for result in runs])
        share = (3 * densities - pressure) / (3 * densities - mean_field_pressure(densities, reach))
        v.report(f"{name}: attraction over mean field's, least", share[1:].min())
        v.report(f"{name}: attraction over mean field's, most", share[1:].max())
        v.expect(f"{name}: depth of the loop", (np.maximum.accumulate(pressure) - pressure).max(),
                 0.1)
        expect_conserved(v, name, runs[6])
        axes.plot(densities, pressure, "os"[number], markersize=4, label=name)
    axes.axhline(0, color="0.8", linewidth=0.8, zorder=0)
    axes.set(xlabel="density", ylabel="pressure", title=f"Uniform gas, range {reach}")
    axes.legend()
    v.save(figure, "lattice_pressure")


def validate_coexistence(v):
    """A flat layer of liquid in its vapour."""
    reaches = (7, 9, 11, 13, 15)
    figure, axes = plt.subplots(figsize=(5.5, 3.8))
    fine = np.linspace(0.02, 0.48, 200)
    axes.plot(fine, 1 / (2 * fine * (1 - fine) * (1 - 2 * fine)), color="0.4",
              label="mean-field spinodal")
    for number, name in enumerate(INTERACTIONS):
        phases = []
        for reach in reaches:
            result = v.run(f"lattice_slab_{number}_{reach}", CASES / "lattice_phases.yaml",
                           interaction(name, reach),
                           "initial={slab: {thickness: 110, density: 0.55}}")
            density, pressure = result["density"][-1, :, 0], result["local_pressure"][-1, :, 0]
            liquid, gas = slice(112, 144), np.r_[:16, -16:0]
            phases.append((density[gas].mean(), density[liquid].mean()))
            v.report(f"{name}, range {reach}: gas", phases[-1][0])
            v.report(f"{name}, range {reach}: liquid", phases[-1][1])
            v.expect(f"{name}, range {reach}: pressure in the liquid less that in the gas",
                     pressure[liquid].mean() - pressure[gas].mean(), -0.02, 0.02)
        axes.plot(np.transpose(phases).ravel(), reaches * 2, "os"[number], markersize=4, label=name)
    axes.set(xlabel="density", ylabel="range", ylim=(4, 16), title="Coexisting gas and liquid")
    axes.legend(loc="upper left", bbox_to_anchor=(0.13, 1), fontsize=9)
    v.save(figure, "lattice_coexistence")


def measure_drop(v, radius):
    """The radius of the disc that holds the drop's mass, and the pressure jump into it."""
    result = v.run(f"lattice_drop_{radius}", CASES / "lattice_phases.yaml",
                   interaction("five rules, one axis", 9), "size=[256, 296]", "density=0.03",
                   f"initial={{drop: {{radius: {radius}, density: 0.55}}}}", "time.steps=6000",
                   "output={every: 300, average: 300, block: [4, 4]}")
    x, y = np.meshgrid(result["x"], result["y"])
    radii, jumps = [], []
    for density, pressure in zip(result["density"][7:], result["local_pressure"][7:]):
        wet = density > 0.3
        distance = np.hypot(x - x[wet].mean(), y - y[wet].mean())
        edge = np.sqrt(wet.sum() * 16 * ROW / np.pi)
        inside, outside = distance < edge - 18, distance > edge + 18
        gas, liquid = density[outside].mean(), density[inside].mean()
        radii.append(np.sqrt((density - gas).sum() / (liquid - gas) * 16 * ROW / np.pi))
        jumps.append(pressure[inside].mean() - pressure[outside].mean())
    return np.mean(radii), np.mean(jumps)


def validate_laplace(v):
    radii, jumps = np.transpose([measure_drop(v, radius) for radius in (32, 40, 50, 64, 85)])
    tension = np.sum(jumps / radii) / np.sum(1 / radii**2)
    for radius, jump in zip(radii, jumps):
        v.expect_near(f"radius {radius:.1f}: jump times radius", jump * radius, tension, 0.1)
    v.report("surface tension", tension)
    figure, axes = plt.subplots(figsize=(5, 3.2))
    ends = np.array([0, 1.1 / radii.min()])
    axes.plot(ends, tension * ends, color="0.4", label=f"{tension:.2f} / radius")
    axes.plot(1 / radii, jumps, "o", label="drops")
    axes.set(xlabel="1 / radius (per link)", ylabel="pressure jump", title="Laplace's law, range 9")
    axes.legend()
    v.save(figure, "lattice_laplace")


def validate_large(v):
    """More than 2^32 sites, at a width that ends within a word. It takes 8 GB."""
    result = v.run("lattice_large", CASES / "lattice_wave.yaml", "size=[70001, 62000]",
                   "density=0.25", "initial={shear_wave: 0.1}", "time.steps=4",
                   "interaction={range: 3, rules: minimal}",
                   "output={every: 4, block: [70001, 100]}")
    v.expect("sites over 2^32", result.summary["cells"] / 2**32, 1)
    v.report("bytes a site", result.summary["peak_memory_bytes"] / result.summary["cells"])
    expect_conserved(v, "four steps", result)
    wave = 0.1 * np.sin(2 * np.pi * result["y"] / (62000 * ROW))
    v.expect("largest error of the velocity", np.abs(result["u"][-1, :, 0] - wave).max(), 0, 2e-3)
    v.expect("largest error of the density", np.abs(result["density"][-1] - 0.25).max(), 0, 1e-3)
