"""Solids: their cut cells, their tightness and the loads on them."""

import numpy as np
import pytest
from dsmc_cases import (BOLTZMANN, BOX, DEEP, DENSITY, FLUX, MASS, MM, PRESSURE, assert_equilibrium,
                        particles)
from pytest import approx


def star(seed):
    """A random polygon in mm, whose corners go once round the middle of the domain."""
    random = np.random.default_rng(seed)
    angles = (np.arange(9) + random.uniform(0, 0.8, 9)) * 2 * np.pi / 9
    return 0.5 + random.uniform(0.08, 0.45, (9, 1)) * np.stack([np.cos(angles), np.sin(angles)], 1)


def is_inside(corners, x, y):
    turned = np.angle((np.roll(corners, -1, 0) @ [1, 1j] - (x + 1j * y)[:, None])
                      / (corners @ [1, 1j] - (x + 1j * y)[:, None]))
    return abs(turned.sum(axis=1)) > np.pi


@pytest.mark.parametrize("seed", range(3))
def test_a_polygon_has_true_volumes_and_holds_no_molecule(spindrift, seed):
    corners = star(seed)
    result = spindrift.run(BOX, f"solids=[{{name: star, polygon: {(corners * MM).tolist()}}}]",
                           "output.particles_every=2e-6")
    following = np.roll(corners, -1, 0)
    area = np.sum(corners[:, 0] * following[:, 1] - corners[:, 1] * following[:, 0]) / 2
    assert np.nansum(result["cell_volume"]) / MM**2 == approx(1 - area, abs=1e-6)
    assert result["star_area"].sum() / MM == approx(np.hypot(*(following - corners).T).sum())
    seen = particles(result)
    assert np.ptp(seen["particle_count"]) == 0
    assert not is_inside(corners, seen["x"] / MM, seen["y"] / MM).any()
    assert_equilibrium(result, "star")


@pytest.mark.parametrize("far", [0.1, 10])
def test_far_corners_do_not_blur_a_polygon(spindrift, far):
    ramp = [[-far, 2e-4 - 0.37 * far], [far, 2e-4 + 0.37 * far], [far, -far]]
    result = spindrift.run(BOX, f"solids=[{{name: ramp, polygon: {ramp}}}]", "grid.cells=[20, 20]",
                           "boundaries.x_min=symmetry", "boundaries.x_max=symmetry",
                           "particles_per_cell=20", "output.particles_every=1e-5")
    assert result["ramp_area"].sum() / MM == approx(np.hypot(1, 0.37), rel=1e-5)
    seen = particles(result)
    assert np.all(seen["y"] > 2e-4 + 0.37 * seen["x"])
    assert_equilibrium(result, "ramp")


def test_a_polygon_may_leave_the_domain_and_come_back(spindrift):
    arch = np.array([[2, 3], [2, 90], [8, 90], [8, 3], [7, 3], [7, 80], [3, 80], [3, 3]]) / 1e4
    result = spindrift.run(BOX, f"solids=[{{name: arch, polygon: {arch.tolist()}}}]")
    assert np.nansum(result["cell_volume"]) / MM**2 == approx(1 - 2 * 0.07, abs=1e-6)
    assert_equilibrium(result, "arch")


def test_overlapping_circles_count_once(spindrift):
    result = spindrift.run(BOX, "solids=[{name: a, circle: {centre: [4e-4, 0], radius: 2e-4}}, "
                           "{circle: {centre: [6e-4, 0], radius: 2e-4}}]", "time.duration=1e-4")
    union = 0.04 * (2 * np.pi - 2 * np.pi / 3 + np.sqrt(3) / 2)
    assert np.nansum(result["cell_volume"]) / MM**2 == approx(1 - union / 2, abs=2e-5)
    assert result["a_area"].sum() / MM == approx(0.2 * 2 * np.pi / 3, rel=0.002)
    assert_equilibrium(result, "a")


def test_a_cone_and_a_box_in_three_dimensions(spindrift):
    result = spindrift.run(
        BOX, *DEEP, "output.particles_every=4e-6", "boundaries.z_min={wall: {}}",
        "solids=[{name: cone, cylinder: {base: [5e-4, 5e-4, 3e-4], radius: 4e-4, top_radius: 2e-4, "
        "height: 5e-4}}, {name: step, box: {min: [-1, -1, -1], max: [1, 3e-4, 1.3e-4]}}]")
    solid = np.pi * 0.5 * (0.16 + 0.08 + 0.04) / 3 + 0.3 * 0.13
    assert np.nansum(result["cell_volume"]) / MM**3 == approx(1 - solid, abs=1e-4)
    assert result["cone_area"].sum() / MM**2 == approx(np.pi * 0.6 * np.hypot(0.5, 0.2), rel=1e-3)
    assert result["z_min_area"].sum() / MM**2 == approx(0.7, rel=2e-3)
    x, y, z = (particles(result)[name] / MM for name in "xyz")
    assert not np.any((z > 0.3) & (z < 0.8) & (np.hypot(x - 0.5, y - 0.5) < 0.4 - 0.4 * (z - 0.3)))
    assert not np.any((y < 0.3) & (z < 0.13))
    assert_equilibrium(result, "cone", "cone_top", "cone_bottom", "step", "step_top", "z_min")
    assert result["step_force_z"][0] == approx(-PRESSURE * 0.3 * MM**2, rel=0.04)


def test_a_plate_thinner_than_a_step_lets_nothing_through(spindrift):
    result = spindrift.run(BOX, "initial=null", "boundaries.x_max=vacuum",
                           "boundaries.x_min={reservoir: {number_density: 1e21, temperature: 300}}",
                           "solids=[{polygon: [[3e-4, 0], [3.01e-4, 0], "
                           "[6.01e-4, 1e-3], [6e-4, 1e-3]]}]")
    assert result["number_density"][0, :, 0].min() > 0.5 * DENSITY
    assert not result["number_density"][0, :, 5:].any()
    assert result["x_max_mass_flow"][0] == 0


def test_molecules_do_not_collide_through_a_thin_plate(spindrift):
    """It is a mirror, so each side comes to its own wall's temperature and no heat flows."""
    result = spindrift.run(BOX, "initial.number_density=1e22", "grid.cells=[5, 2]",
                           "boundaries.x_min={wall: {temperature: 200}}",
                           "boundaries.x_max={wall: {temperature: 600}}",
                           "solids=[{box: {min: [4.99e-4, 0], max: [5.01e-4, 1e-3]}, "
                           "wall: {accommodation: 0}}]",
                           "time={step: 1e-7, duration: 4e-4, average_from: 1e-4}")
    assert result["temperature"][0, :, 1].mean() == approx(200, rel=0.02)
    assert result["temperature"][0, :, 3].mean() == approx(600, rel=0.02)
    assert abs(result["x_min_heat_flux"].mean()) < 1e-3 * 10 * FLUX * 2 * BOLTZMANN * 400


def test_coincident_faces_share_out_their_area(spindrift):
    result = spindrift.run(BOX, "time.duration=1e-4",
                           "solids=[{name: a, box: {min: [2e-4, 2e-4], max: [6e-4, 6e-4]}}, "
                           "{name: b, box: {min: [4e-4, 2e-4], max: [8e-4, 6e-4]}}]")
    assert result["a_area"].sum() + result["b_area"].sum() == approx(2 * MM, rel=0.005)
    assert_equilibrium(result, "a", "b")


def test_a_solid_blocks_its_part_of_an_opening_or_a_periodic_side(spindrift):
    block = "solids=[{name: block, box: {min: [0, 0], max: [3e-4, 4e-4]}}]"
    result = spindrift.run(BOX, block, "time.duration=1e-4")
    assert abs(result["block_force_x"][0]) < 0.03 * PRESSURE * 0.4 * MM
    assert result["block_area"].sum() == approx(1.1 * MM, rel=0.005)
    assert_equilibrium(result, "block")
    result = spindrift.run(BOX, block, "gas.collisions=none", "boundaries.x_max=vacuum",
                           "initial=null", "solids.0.wall.accommodation=0", "time.duration=1e-4",
                           "boundaries.x_min={reservoir: {number_density: 1e21, temperature: 300}}")
    assert result["x_min_mass_flow"][0] == approx(FLUX * MASS * 0.6 * MM, rel=0.015)


def test_a_spinning_cylinder_feels_the_free_molecular_shear(spindrift):
    rest = "={reservoir: {number_density: 1e21, temperature: 300}}"
    result = spindrift.run(BOX, "gas.collisions=none", "time.duration=1e-4",
                           *(f"boundaries.{a}_{end}{rest}" for a in "xy" for end in ("min", "max")),
                           "solids=[{name: rod, circle: {centre: [5e-4, 5e-4], radius: 3e-4}, "
                           "spin: 1e6}]")
    assert result["rod_shear"].mean() == approx(-FLUX * MASS * 300, rel=0.02)
    heat = np.sum(result["rod_heat_flux"] * result["rod_area"])
    assert result["rod_heat_flow"][0] == approx(heat, rel=1e-4)


def test_a_probe_in_a_solid_is_empty_though_its_cell_holds_gas(spindrift):
    result = spindrift.run(BOX, "solids=[{box: {min: [3e-4, 3e-4], max: [7e-4, 7e-4]}}]",
                           "probes.points={buried: [3.3e-4, 5.5e-4], beside: [2.7e-4, 5.5e-4]}",
                           "time.duration=4e-6")
    assert result.messages.count("is inside a solid") == 1
    for name in "number_density", "temperature", "u", "pressure_error":
        assert np.isnan(result[f"probe_{name}"][0]).all()
        assert result[f"probe_{name}"][1, 0] == result[name][0, 4, 2]
