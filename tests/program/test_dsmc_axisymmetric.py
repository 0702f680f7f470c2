"""Flow about an axis, against equilibrium and the exact results for gas without collisions."""

import numpy as np
import pytest
from conftest import assert_same_results
from dsmc_cases import (BOLTZMANN, DENSITY, FLUX, MASS, MM, NOZZLE, PRESSURE, SPEED, TEMPERATURE,
                        particles, sphere_drag)
from pytest import approx

VESSEL = """\
model: dsmc
axisymmetric: true
gas: {species: argon}
domain: {min: [0, 0], max: [1 mm, 1 mm]}
grid: {cells: [8, 10]}
initial: {number_density: 1e21, temperature: 300}
boundaries: {x_min: {wall: {}}, x_max: {wall: {}}, y_max: {wall: {}}}
particles_per_cell: 200
time: {step: 2e-7, duration: 6e-5}
"""
STILL = "{reservoir: {number_density: 1e21, temperature: 300}}"


def open_sides(gas):
    return f"boundaries={{x_min: {gas}, x_max: {gas}, y_min: axis, y_max: {gas}}}"


@pytest.mark.parametrize("settings", [
    (), ("radial_weights=false",), ("grid.gather=[y_max]", open_sides(STILL)),
    ("domain.min=[0, 0.3 mm]", "boundaries.y_min={wall: {accommodation: 0}}")])
def test_a_gas_at_rest_stays_uniform_up_to_the_axis(spindrift, settings):
    result = spindrift.run(VESSEL, *settings)
    assert result["number_density"][0].mean(axis=1) == approx(DENSITY, rel=0.04)
    assert result["temperature"][0].mean(axis=1) == approx(TEMPERATURE, rel=0.04)
    energy = 1.5 * PRESSURE * result["cell_volume"].sum()
    assert result["total_energy"][0] == approx(energy, rel=0.03)


def test_the_mass_of_a_closed_vessel_does_not_wander(spindrift):
    result = spindrift.run(VESSEL, "particles_per_cell=8", "time.duration=2e-3",
                           "output={every: 4e-4, particles_every: 2e-3}")
    molecules = (result["number_density"] * result["cell_volume"]).sum(axis=(1, 2))
    assert molecules[1:] == approx(molecules[1], rel=0.01)  # lots drawn afresh would give 50%
    first = particles(result)["weight"][:int(result["particle_count"][0])]
    assert first.sum() == approx(DENSITY * np.pi * MM**3, rel=1e-3)


@pytest.mark.parametrize("shape, area, volume", [
    ("circle: {centre: [0.5 mm, 0], radius: 0.3 mm}", 4 * np.pi * 0.09, 4 / 3 * np.pi * 0.027),
    ("circle: {centre: [0.5 mm, 0.5 mm], radius: 0.2 mm}", 0.4 * np.pi**2, 0.04 * np.pi**2),
    ("polygon: [[0.2 mm, 0], [0.6 mm, 0], [0.6 mm, 0.3 mm]]", 0.24 * np.pi, 0.012 * np.pi),
    ("polygon: [[0.2 mm, 0.8 mm], [0.6 mm, 0.5 mm], [0.6 mm, 0.8 mm]]", 1.68 * np.pi,
     0.084 * np.pi)], ids=["sphere", "ring", "cone", "funnel"])
def test_a_body_has_its_area_volume_and_pressure(spindrift, shape, area, volume):
    result = spindrift.run(VESSEL, f"solids=[{{name: a, {shape}}}]", "time.duration=1.8e-4")
    areas = result["a_area"]
    assert areas.sum() == approx(area * MM**2, rel=2e-3)
    assert np.nansum(result["cell_volume"]) == approx((np.pi - volume) * MM**3, rel=1e-4)
    assert np.nansum(result["a_pressure"][0] * areas) / areas.sum() == approx(PRESSURE, rel=0.03)
    assert abs(result["a_force_x"][0]) < 0.01 * PRESSURE * areas.sum()
    assert result["a_force_y"][0] == 0


def test_a_spinning_sphere_has_the_exact_drag_and_torque(spindrift):
    stream = STILL.replace("300", f"300, velocity: [{2 * SPEED}, 0]")
    sphere = "solids=[{name: a, circle: {centre: [0.5 mm, 0], radius: 0.4 mm}, spin: 5e5}]"
    common = "gas.collisions=none", "time={step: 2e-7, duration: 3e-5, average_from: 5e-6}", sphere
    radius = 0.4 * MM
    drag = spindrift.run(VESSEL, *common, open_sides(stream))["a_force_x"][0]
    assert drag == approx(sphere_drag(2) * 4 * PRESSURE * np.pi * radius**2, rel=0.015)
    torque = spindrift.run(VESSEL, *common, open_sides(STILL))["a_torque_x"][0]
    assert torque == approx(-FLUX * MASS * 5e5 * 8 / 3 * np.pi * radius**4, rel=0.03)


def test_a_tube_has_clausings_factor_and_an_orifice_its_thrust(spindrift):
    common = ("gas.collisions=none", f"boundaries.x_min={STILL}", "boundaries.x_max=vacuum",
              "time={step: 4e-7, duration: 8e-5, average_from: 2e-5}")
    tube = spindrift.run(VESSEL, *common)
    assert -tube["x_max_mass_flow"][0] == approx(0.67198 * FLUX * MASS * np.pi * MM**2, rel=0.015)
    orifice = spindrift.run(VESSEL, *common, "boundaries.y_max=symmetry")
    assert orifice["x_max_thrust_x"][0] == approx(PRESSURE / 2 * np.pi * MM**2, rel=0.015)


def test_a_gas_that_turns_with_its_vessel_has_the_centrifugal_profile(spindrift):
    result = spindrift.run(VESSEL, "boundaries={x_min: periodic, x_max: periodic, y_max: "
                           "{wall: {velocity: [0, 0, 400]}}}", "time.average_from=3e-5")
    speed = 400 * result["y"] / MM
    assert result["w"][0].mean(axis=1) == approx(speed, abs=10)
    profile = np.exp(MASS * speed**2 / (2 * BOLTZMANN * TEMPERATURE))
    ratio = result["number_density"][0].mean(axis=1) / profile
    assert ratio == approx(ratio.mean(), rel=0.05)


def test_the_same_bits_on_any_threads_and_ranks_and_after_a_resume(spindrift, on_ranks):
    alone = spindrift.run(NOZZLE, "ensembles=3", threads=1)
    for other in (spindrift.run(NOZZLE, "ensembles=3", threads=3),
                  on_ranks(2).run(NOZZLE, "ensembles=3", threads=1)):
        assert_same_results(alone.path, other.path)
    spindrift.assert_resumes(NOZZLE, "time.duration=5e-7", "ensembles=1",
                             "output.particles_every=2.5e-7")


@pytest.mark.parametrize("setting, message", [
    ("domain.min=[0, -1 mm]", "y is the radius"),
    ("boundaries.y_min=vacuum", "must be the axis"),
    ("boundaries.x_min=axis", "only y_min can be the axis"),
    ("boundaries.y_max=periodic", "radius cannot be periodic"),
    ("domain.min=[0, 0.1 mm]", 'needs "y_min"'),
    ("body_force=[0, 10]", "must be along x")])
def test_what_has_no_axis_is_refused(spindrift, setting, message):
    assert message in spindrift.refuse(VESSEL, setting)


@pytest.mark.parametrize("velocity, warns", [("[700, 100]", True), ("[700, 0, 100]", False)])
def test_an_angle_of_attack_gets_a_warning(spindrift, velocity, warns):
    stream = f"{{reservoir: {{pressure: 1, temperature: 300, velocity: {velocity}}}}}"
    process = spindrift("check", spindrift.write("case.yaml", VESSEL), "--set",
                        f"boundaries={{x_min: {stream}, x_max: vacuum, y_max: vacuum}}")
    assert process.returncode == 0 and ("angle of attack" in process.stderr) == warns
