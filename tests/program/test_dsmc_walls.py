"""Walls that accommodate in part, absorb and emit, and their heat transfer and torque."""

import numpy as np
import pytest
from dsmc_cases import (BOLTZMANN, BOX, DEEP, DENSITY, FLUX, MASS, MM, PRESSURE, TEMPERATURE, ball,
                        obj)
from pytest import approx

FREE = "gas.collisions=none", "time={step: 1e-6, duration: 2e-4, average_from: 6e-5}"
STILL = "{reservoir: {number_density: 1e21, temperature: 300}}"
FACING_GAS = (*FREE, f"boundaries.y_max={STILL}")


@pytest.mark.parametrize("gas, mass, heat", [("argon", MASS, 2), ("nitrogen", 46.5e-27, 3)])
def test_energy_accommodation_gives_the_reflected_temperature(spindrift, gas, mass, heat):
    result = spindrift.run(BOX, *FACING_GAS, f"gas.species={gas}", "boundaries.y_min={wall: "
                           "{temperature: 900, energy_accommodation: 0.4}}")
    reflected = TEMPERATURE + 0.4 * 600
    flux = FLUX * np.sqrt(MASS / mass) * heat * BOLTZMANN * (TEMPERATURE - reflected)
    assert result["y_min_heat_flux"].mean() == approx(flux, rel=0.02)
    pressure = PRESSURE * (1 + np.sqrt(reflected / TEMPERATURE)) / 2
    assert result["y_min_pressure"].mean() == approx(pressure, rel=0.01)


def test_partial_accommodation_keeps_an_equilibrium(spindrift):
    wall = "{wall: {energy_accommodation: 0.3}}"
    result = spindrift.run(BOX, *FREE, "gas.species=nitrogen", f"boundaries.y_min={wall}",
                           f"boundaries.y_max={wall}")
    for name in "temperature", "rotational_temperature":
        assert result[name].mean() == approx(TEMPERATURE, rel=0.015)


def test_only_the_named_species_sticks(spindrift):
    result = spindrift.run(BOX, *FACING_GAS, "gas={mixture: {argon: 0.5, neon: 0.5}}",
                           "boundaries.y_min={wall: {sticking: {chance: 0.6, species: argon}}}",
                           "gas.collisions=none")
    rate = 0.6 * FLUX / 2 * MASS * MM
    assert result["y_min_deposition_flux"].mean() * MM == approx(rate, rel=0.02)
    for name in "y_min_deposition_rate", "y_min_argon_deposition_rate", "y_max_argon_mass_flow":
        assert result[name][0] == approx(rate, rel=0.03)
    assert result["y_min_neon_deposition_rate"][0] == 0
    assert result["argon_v"].mean() == approx(-0.6 * FLUX / (0.7 * DENSITY), rel=0.04)
    assert abs(result["neon_v"].mean()) < 2


def test_an_evaporating_wall_fills_a_box_to_its_vapour_pressure(spindrift):
    result = spindrift.run(BOX, *FREE, "initial={number_density: 0}", "boundaries.y_min={wall: "
                           "{temperature: 300, sticking: 0.7, emission: {vapour_pressure: 4}}}")
    assert result["pressure"].mean() == approx(4, rel=0.04)


@pytest.mark.parametrize("shape, settings", [
    ("circle: {centre: [0.5 mm, 0], radius: 0.3 mm}", ()),
    ("circle: {centre: [0.5 mm, 0], radius: 0.3 mm}", ("axisymmetric=true",)),
    ("box: {min: [0.3 mm, 0], max: [0.6 mm, 0.4 mm]}", ("axisymmetric=true",)),
    ("cylinder: {base: [5e-4, 5e-4, 2e-4], radius: 3e-4, top_radius: 1e-4, height: 5e-4}", DEEP),
    ("mesh: {file: a.obj, scale: 0.3 mm, offset: [5e-4, 4e-4, 2e-4]}", DEEP)],
    ids=["circle", "sphere", "rod", "cone", "mesh"])
def test_every_shape_emits_evenly(spindrift, shape, settings):
    spindrift.write("a.obj", obj(ball(1)))
    result = spindrift.run(BOX, *settings, "gas.collisions=none", "time.duration=1.2e-5",
                           "initial={number_density: 0}", "particles_per_cell=400",
                           "boundaries.x_min=vacuum", "boundaries.x_max=vacuum",
                           f"solids=[{{name: a, {shape}, wall: {{temperature: 300, "
                           "emission: {mass_flux: 0.01}}}]")
    parts = ["a", "a_top", "a_bottom"] if "cylinder" in shape else ["a"]
    area = sum(result[f"{part}_area"].sum() for part in parts)
    assert result["a_deposition_rate"][0] == approx(-0.01 * area, rel=0.02)
    areas = result["a_area"]
    assert result["a_deposition_flux"][0][areas > areas.mean()] == approx(-0.01, rel=0.15)


def test_torque_is_taken_about_the_given_point(spindrift):
    rod = "solids=[{name: a, circle: {centre: [0.5 mm, 0.5 mm], radius: 0.3 mm}, spin: 6e5}]"
    sides = [f"boundaries.{axis}_{end}={STILL}" for axis in "xy" for end in ("min", "max")]
    middle = spindrift.run(BOX, *FREE, rod, *sides)
    corner = spindrift.run(BOX, *FREE, rod, *sides, "solids.0.about=[0, 0]")
    torque = middle["a_torque_z"][0]
    assert torque == approx(-FLUX * MASS * 6e5 * 2 * np.pi * (0.3 * MM)**3, rel=0.02)
    moment = 0.5 * MM * (middle["a_force_y"][0] - middle["a_force_x"][0])
    assert corner["a_torque_z"][0] - torque == approx(moment, abs=1e-4 * abs(torque))


def test_the_heat_transfer_of_an_oscillating_wall_is_the_free_molecular_one(spindrift):
    wall = ("boundaries.y_min={wall: {temperature: {mean: 300, amplitude: 200, period: 40 us}, "
            "heat_transfer: {reference: 300}}}")
    result = spindrift.run(BOX, *FACING_GAS, wall, "output.every=1e-5")
    exact = 2 * BOLTZMANN * FLUX
    assert result["y_min_heat_transfer_coefficient"][1:].mean() == approx(exact, rel=0.02)
    assert np.isnan(result["y_min_heat_transfer_gain"][:10]).all()  # before a whole period
    assert result["y_min_heat_transfer_gain"][-1].mean() == approx(exact, rel=0.02)
    assert abs(result["y_min_heat_transfer_phase"][-1].mean()) < 1.5


def test_the_phase_is_the_lead_of_the_flux_and_the_bulk_is_weighted_by_the_flow(spindrift):
    wave = "{mean: 300, amplitude: 200, period: 40 us, phase: %d}"
    lagging = spindrift.run(BOX, *FREE, "output.every=1e-5", "grid.cells=[8, 1]",
                            "domain.max=[1 mm, 0.1 mm]", "particles_per_cell=300",
                            f"boundaries.y_max={STILL}", "boundaries.y_min={wall: {temperature: "
                            f"{wave % 0}, heat_transfer: {{reference: {wave % 90}}}}}}}")
    # The flux goes as -sin, and the difference as cos - sin.
    assert lagging["y_min_heat_transfer_phase"][-1].mean() == approx(45, abs=3)
    duct = spindrift.run(BOX, "body_force=[2e7, 0]", "boundaries.y_min={wall: {temperature: "
                         "{x: [0, 1 mm], values: [100, 200]}, heat_transfer: bulk}}")
    bulk = np.average(duct["temperature"][0], 0, duct["number_density"][0] * duct["u"][0])
    assert duct["y_min_temperature_difference"][0] == approx(bulk - 100 - 1e5 * duct["x"], abs=1e-3)


@pytest.mark.parametrize("shape, velocity, warns", [
    ("box: {min: [0.4 mm, 0], max: [0.5 mm, 1 mm]}", "[100, 0]", True),
    ("box: {min: [0.4 mm, 0], max: [0.5 mm, 1 mm]}", "[0, 100]", False),
    ("box: {min: [0.4 mm, 0], max: [0.5 mm, 1 mm]}", "[{times: [0, 1], values: [0, 9]}, 0]",
     True),
    ("circle: {centre: [0.5 mm, 0.5 mm], radius: 0.2 mm}", "[100, 0]", True),
    ("circle: {centre: [0.5 mm, 0.5 mm], radius: 0.2 mm}", "[0, 0, 100]", False)])
def test_a_velocity_across_a_surface_gets_a_warning(spindrift, shape, velocity, warns):
    process = spindrift("check", spindrift.write("case.yaml", BOX), "--set",
                        f"solids=[{{{shape}, wall: {{velocity: {velocity}}}}}]")
    assert process.returncode == 0 and ("normal to the surface" in process.stderr) == warns


@pytest.mark.parametrize("wall, message", [
    ("emission: {vapour_pressure: 1}", "must stick too"),
    ("sticking: {chance: 1, species: xenon}", 'no species "xenon"'),
    ("heat_transfer: bulk", "needs a reference temperature")])
def test_an_incomplete_wall_is_refused(spindrift, wall, message):
    solid = f"solids=[{{name: a, circle: {{centre: [0, 0], radius: 0.2 mm}}, wall: {{{wall}}}}}]"
    assert message in spindrift.refuse(BOX, solid)
