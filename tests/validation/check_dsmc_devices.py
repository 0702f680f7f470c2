"""Axisymmetric flow, pressure sides, regions, walls and near partners of dsmc."""

import sys

import matplotlib.pyplot as plt
import numpy as np
from harness import ROOT

sys.path.append(str(ROOT / "tests" / "program"))
import dsmc_cases as exact  # noqa: E402

SPHERE = ROOT / "tests" / "validation" / "cases" / "dsmc_sphere.yaml"
MM, MASS, SPEED = exact.MM, exact.MASS, exact.SPEED
HARD_SPHERES = "gas={mass: 6.63e-26, diameter: 3.658e-10}"
STILL = "{reservoir: {number_density: 1e21, temperature: 300}}"


def run_box(v, name, *settings):
    case = v.folder / "dsmc_box_case.yaml"
    case.write_text(exact.BOX)
    return v.run(f"dsmc_{name}", case, *settings)


def free_drag(v, name, ratio, wall="{}"):
    stream = STILL.replace("300", f"300, velocity: [{ratio * SPEED}, 0]")
    step = 1e-4 / (SPEED * (1 + ratio))
    result = run_box(
        v, name, "axisymmetric=true", "gas.collisions=none", "initial={number_density: 0}",
        f"boundaries={{x_min: {stream}, x_max: {stream}, y_max: {stream}}}", "grid.cells=[16, 8]",
        "domain={min: [-0.6 mm, 0], max: [0.6 mm, 0.6 mm]}",
        f"solids=[{{name: a, circle: {{centre: [0, 0], radius: 0.5 mm}}, wall: {wall}}}]",
        f"time={{step: {step}, duration: {2000 * step}, average_from: {200 * step}}}")
    return result["a_force_x"][0] / (ratio**2 * exact.PRESSURE * np.pi * (0.5 * MM)**2)


def validate_free_sphere(v):
    for ratio in 0.5, 2, 5:
        v.expect_near(f"drag coefficient at speed ratio {ratio}",
                      free_drag(v, f"free_sphere_{ratio}", ratio), exact.sphere_drag(ratio), 0.01)


def validate_clausing(v):
    for length, factor in (1, 0.67198), (2, 0.51423), (10, 0.19094):  # in radii
        settling = 2e-5 * length**1.5
        result = run_box(
            v, f"clausing_{length}", "axisymmetric=true", "gas.collisions=none",
            f"domain.max=[{length} mm, 1 mm]", "particles_per_cell=400",
            f"boundaries={{x_min: {STILL}, x_max: vacuum, y_max: {{wall: {{}}}}}}",
            f"time={{step: 1e-6, duration: {settling + 4e-4 * length}, average_from: {settling}}}")
        v.expect_near(f"transmission of a tube {length} radii long", -result["x_max_mass_flow"][0]
                      / (exact.FLUX * MASS * np.pi * MM**2), factor, 0.01)


def validate_sphere(v):
    """The 3-D run is a quarter of the flow, in cells of the same size with as many particles."""
    mesh = v.folder / "ball.obj"
    mesh.write_text(exact.obj(exact.ball(5)))
    flat = v.run("dsmc_sphere_axisymmetric", SPHERE, "time.duration=6e-5")
    deep = v.run("dsmc_sphere_3d", SPHERE, "axisymmetric=false", "grid.cells=[60, 30, 30]",
                 "domain={min: [-1.5 mm, 0, 0], max: [1.5 mm, 1.5 mm, 1.5 mm]}",
                 "boundaries.z_min=symmetry", "boundaries.z_max={reservoir: {number_density: "
                 "1.682e22, temperature: 300, velocity: [700, 0, 0]}}",
                 f"solids=[{{name: ball, mesh: {{file: '{mesh}', scale: 0.5 mm}}}}]")
    for name in "ball_force_x", "ball_heat_flow":
        v.expect_near(f"{name} over that in 3-D", flat[name][0] / (4 * deep[name][0]), 1, 0.02)
        for label, result in ("axisymmetric", flat), ("3-D", deep):
            v.report(f"its relative error, {label}", result[f"{name}_error"][0] / result[name][0])
    v.report("drag coefficient",
             flat["ball_force_x"][0] / (0.5 * 1.682e22 * MASS * 700**2 * np.pi * (0.5 * MM)**2))
    v.expect("time over that in 3-D", flat.summary["seconds"] / deep.summary["seconds"], 0, 0.1)


def validate_rest(v):
    for particles in 20, 100:
        result = run_box(v, f"rest_{particles}", "axisymmetric=true", "grid.cells=[10, 20]",
                         "boundaries={x_min: periodic, x_max: periodic, y_max: {wall: {}}}",
                         "initial.number_density=1e22", f"particles_per_cell={particles}",
                         f"time={{step: 6e-8, duration: {0.04 / particles}}}")
        for name in "number_density", "temperature":
            rows = result[name][0].mean(axis=1)
            v.expect(f"{particles} a cell: worst row's departure in {name}",
                     abs(rows / rows.mean() - 1).max(), 0, 0.02)


def validate_shock_tube(v):
    result = run_box(
        v, "shock_tube", "domain={min: [-40 mm, 0], max: [40 mm, 1 mm]}", "grid.cells=[2000, 1]",
        "boundaries.x_min=symmetry", "boundaries.x_max=symmetry", "particles_per_cell=400",
        "initial={number_density: 1e22, temperature: 300, regions: [{box: {min: [-1, 0], "
        "max: [0, 1]}, number_density: 5e22}]}",
        "time={step: 4e-8, duration: 7.2e-5, average_from: 7.12e-5}")
    sound, x = SPEED * np.sqrt(5 / 6), result["x"]
    units = {"number_density": 5e22, "u": sound, "pressure": 50 * exact.PRESSURE}
    figure, axes = plt.subplots(1, 3, figsize=(11, 3), layout="constrained")
    solution = exact.riemann(x, sound * 7.16e-5, 5)
    for axis, (name, unit), values in zip(axes, units.items(), solution):
        found, values, at = (a.reshape(-1, 25).mean(axis=1)
                             for a in (result[name][0, 0] / unit, values, x / MM))
        v.expect(f"mean departure of {name}, in the driver's units", abs(found - values).mean(),
                 0, 0.02)
        for zone, low, high in ("behind the fan", -5, 6), ("behind the shock", 15, 29):
            inside = (at > low) & (at < high)
            v.expect_near(f"{name} {zone}", found[inside].mean(), values[inside].mean(), 0.03)
        axis.plot(at, values, "k--", at, found, ".")
        axis.set(xlabel="x (mm)", ylabel=f"{name} in the driver's units")
    v.save(figure, "dsmc_shock_tube")


def validate_accommodation(v):
    """Between plates each stream is Maxwellian, and the two have the same flux of molecules."""
    for alpha in 0.3, 0.7:
        result = run_box(v, f"accommodation_{alpha}", "gas.collisions=none",
                         "time={step: 1e-6, duration: 2e-3, average_from: 4e-4}", *(
                             f"boundaries.{side}={{wall: {{temperature: {kelvin}, "
                             f"energy_accommodation: {alpha}}}}}"
                             for side, kelvin in (("y_min", 200), ("y_max", 600))))
        streams = 400 + np.array([-200, 200]) * alpha / (2 - alpha)
        flux = exact.FLUX / np.mean(np.sqrt(300 / streams))
        v.expect_near(f"heat flux between plates, alpha {alpha}", result["y_min_heat_flux"].mean(),
                      2 * exact.BOLTZMANN * flux * np.ptp(streams), 0.01)
    for alpha in 0.5, 0.9:  # the mean energy that arrives at a sphere is (s^2 + 3) k T for large s
        drag = free_drag(v, f"satellite_{alpha}", 8, f"{{energy_accommodation: {alpha}}}")
        v.expect_near(f"drag at speed ratio 8, alpha {alpha}", drag,
                      exact.sphere_drag(8, alpha + (1 - alpha) * 33.5), 0.02)


def validate_pressure_drop(v):
    result = run_box(
        v, "pressure_drop", HARD_SPHERES, "domain.max=[20 um, 0.5 um]", "grid.cells=[200, 10]",
        "initial={pressure: 1e5, temperature: 300}", "particles_per_cell=14",
        "boundaries={x_min: {pressure: 1.5e5, temperature: 300}, x_max: {pressure: 5e4, "
        "temperature: 300}, y_min: {wall: {}}, y_max: symmetry}",
        "time={step: 3e-11, duration: 5e-7, average_from: 2.5e-7}")
    pressure = result["pressure"][0].mean(axis=0)
    v.expect_near("inlet over outlet pressure", pressure[0] / pressure[-1], 3, 0.02)
    # Poiseuille's law with first-order slip, for half of the channel. The noise is about 3%.
    viscosity = 1.016 * 5 / 16 * np.sqrt(MASS * exact.BOLTZMANN * 300 / np.pi) / 3.658e-10**2
    knudsen = exact.BOLTZMANN * 300 / (np.sqrt(2) * np.pi * 3.658e-10**2 * 5e4) / 1e-6
    flow = (1e-18 * 5e4**2 / (24 * viscosity * 20e-6 * SPEED**2)
            * (3**2 - 1 + 12 * 1.11 * knudsen * (3 - 1)))
    found = (result["x_min_mass_flow"][0] - result["x_max_mass_flow"][0]) / 2
    v.expect_near("mass flow over that of slip flow", found / flow, 1, 0.1)


def validate_cold_cylinder(v):
    """Mach 10, where the gas at the wall is 40 times as dense as the stream.

    The shock stands 0.25 m from the centre, and the inlet must be clear of it. The layer behind it
    settles slowly, so it starts at a strong shock's density, and the first half is left out.
    """
    state = "number_density: 4.247e20, temperature: 200, velocity: [2624, 0]"
    stream = f"{{reservoir: {{{state}}}}}"
    result = run_box(
        v, "cold_cylinder",
        "gas={mass: 6.63e-26, diameter: 3.595e-10, omega: 0.74, reference_temperature: 1000}",
        "domain={min: [-0.29, 0], max: [-0.05, 0.3]}",
        "grid={cells: [180, 100], gather: {x: [-0.1524], y: [0], ratio: 16}}",
        f"initial={{{state}, regions: [{{circle: {{centre: [0.23, 0], radius: 0.47}}, "
        "number_density: 1.7e21, temperature: 5500, velocity: [500, 400]}]}",
        f"boundaries={{x_min: {stream}, x_max: vacuum, y_min: symmetry, y_max: {stream}}}",
        "solids=[{name: a, circle: {centre: [0, 0], radius: 0.1524}, wall: {temperature: 500}}]",
        "particles_per_cell=50", "time={step: 1.25e-7, duration: 2e-3}", "output.every=2e-4")
    front = (result["a_x"] < -0.1524 * np.cos(np.radians(5))) & (result["a_area"] > 0)
    flux, pressure = (result[f"a_{name}"][-5:, front].mean(axis=1)
                      for name in ("heat_flux", "pressure"))
    v.expect("change of mass while it is averaged",
             result["particle_count"][-1] / result["particle_count"][-5] - 1, -0.02, 0.02)
    # Lofthouse's thesis (2008), table 4.4, at second hand.
    v.expect_near("stagnation heat flux against MONACO's, kW/m2", flux.mean() / 1e3, 39.13, 0.05)
    v.report("its standard error", flux.std(ddof=1) / np.sqrt(len(flux)) / 1e3)
    gamma, still = 5 / 3, 4.247e20 * exact.BOLTZMANN * 200
    square = 2624**2 * MASS / (gamma * exact.BOLTZMANN * 200)
    pitot = (((gamma + 1)**2 * square / (4 * gamma * square - 2 * (gamma - 1)))
             ** (gamma / (gamma - 1)) * (2 * gamma * square - gamma + 1) / (gamma + 1))
    v.expect_near("stagnation pressure against Rayleigh's, Pa", pressure.mean(), pitot * still,
                  0.03)
