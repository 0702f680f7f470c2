"""Pressure sides, regions, near partners, gathered cells, and the warnings that go with them."""

import re

import numpy as np
import pytest
from dsmc_cases import BOLTZMANN, BOX, DENSITY, MASS, MM, TEMPERATURE, riemann
from pytest import approx

CHANNEL = """\
model: dsmc
gas: {mass: 6.63e-26, diameter: 3.658e-10}
domain: {min: [0, 0], max: [2.5 um, 0.25 um]}
grid: {cells: [50, 5]}
initial: {pressure: 1e5, temperature: 300}
boundaries:
  x_min: {pressure: {pressure: 1.5e5, temperature: 300}}
  x_max: {pressure: 5e4, temperature: 300}
  y_min: {wall: {}}
  y_max: symmetry
particles_per_cell: 20
time: {step: 4e-11, duration: 1e-7, average_from: 4e-8}
"""


@pytest.mark.parametrize("settings", [(), ("boundaries.x_max={pressure: 5e4}",)])
def test_pressure_sides_hold_their_pressures(spindrift, settings):
    result = spindrift.run(CHANNEL, *settings)
    pressure = result["pressure"][0].mean(axis=0)
    assert pressure[[0, -1]] == approx([1.5e5, 5e4], rel=0.012)
    assert -result["x_max_mass_flow"] == approx(result["x_min_mass_flow"], rel=0.03)
    assert "the pressure at" not in result.messages


def test_a_side_that_misses_its_pressure_gets_a_warning(spindrift):
    short = "time={step: 4e-11, duration: 3e-8, average_from: 1.5e-8}"
    reservoir = spindrift.run(CHANNEL, short,
                              "boundaries.x_max={reservoir: {pressure: 5e4, temperature: 300}}")
    assert "a reservoir fixes only what enters" in reservoir.messages
    choked = spindrift.run(CHANNEL, short, "boundaries.x_max.pressure=5e3")
    assert "x_max" in choked.messages and "choked" in choked.messages


@pytest.mark.parametrize("room, collisions, warns", [
    (0.2, "vss", True), (0.6, "vss", True), (1.5, "vss", False), (0.2, "none", False)])
def test_a_shock_that_reaches_the_inlet_gets_a_warning(spindrift, room, collisions, warns):
    stream = "{reservoir: {number_density: 1e22, temperature: 300, velocity: [1500, 0]}}"
    result = spindrift.run(
        BOX, f"domain={{min: [{-0.5 - room} mm, 0], max: [0, 1.5 mm]}}", "grid.cells=[20, 15]",
        f"boundaries={{x_min: {stream}, x_max: vacuum, y_min: symmetry, y_max: {stream}}}",
        "solids=[{circle: {centre: [0, 0], radius: 0.5 mm}}]", f"gas.collisions={collisions}",
        "particles_per_cell=20", "time={step: 2e-8, duration: 1e-5, average_from: 5e-6}")
    assert ("Move it further upstream" in result.messages) == warns


def test_a_shock_tube_follows_the_riemann_solution(spindrift):
    result = spindrift.run(
        BOX, "domain={min: [-20 mm, 0], max: [20 mm, 1 mm]}", "grid.cells=[400, 1]",
        "boundaries.x_min=symmetry", "boundaries.x_max=symmetry", "particles_per_cell=200",
        "initial={number_density: 1e22, temperature: 300, regions: [{box: {min: [-1, 0], "
        "max: [0, 1]}, number_density: 5e22}]}",
        "time={step: 6e-8, duration: 3.6e-5, average_from: 3.48e-5}")
    sound = np.sqrt(5 / 3 * BOLTZMANN * TEMPERATURE / MASS)
    exact = riemann(result["x"], sound * 3.54e-5, 5)
    units = {"number_density": 5e22, "u": sound, "pressure": 5e22 * BOLTZMANN * TEMPERATURE}
    for (name, unit), values in zip(units.items(), exact):
        departure = (result[name][0, 0] / unit - values).reshape(5, 80).mean(axis=1)
        assert abs(departure).mean() < 0.015, name
    assert result["mach_number"] == approx(result["speed"] / sound
                                           * np.sqrt(TEMPERATURE / result["temperature"]), rel=1e-5)


def test_a_later_region_covers_an_earlier_and_inherits_what_it_leaves_out(spindrift):
    result = spindrift.run(
        BOX, "gas={mixture: {argon: 1, neon: 0}}", "particles_per_cell=2000", "output.every=2e-7",
        "time.duration=2e-7", "initial.regions=[{circle: {centre: [0.5 mm, 0.5 mm], radius: 0.4 mm}"
        ", fractions: {neon: 1}, temperature: 600}, "
        "{box: {min: [0.5 mm, 0], max: [1, 1]}, number_density: 0}]")
    disc = np.pi * 0.16 / 2
    for name, area in ("neon", disc), ("argon", 0.5 - disc):
        assert result[f"{name}_number_density"][0].mean() == approx(DENSITY * area, rel=0.01)
    assert result["temperature"][0, 3, 3] == approx(600, rel=0.06)


def test_near_partners_take_most_of_the_error_out_of_coarse_cells(spindrift):
    def viscosity(*settings):
        """From the decay of a shear wave, which starts square."""
        result = spindrift.run(
            BOX, "gas={mass: 6.63e-26, diameter: 3.658e-10}", "grid.cells=[1, 8]",
            "initial={number_density: 4e22, temperature: 300, velocity: [200, 0], regions: "
            "[{box: {min: [0, 0], max: [1, 0.5 mm]}, velocity: [-200, 0]}]}",
            "boundaries.y_min=periodic", "boundaries.y_max=periodic", "particles_per_cell=5000",
            "time={step: 3e-8, duration: 2.4e-6}", "output.every=3e-7", *settings)
        amplitude = abs(result["u"][..., 0] @ np.sin(2 * np.pi * result["y"] / MM))
        return np.log(amplitude[2] / amplitude[-1])

    fine = viscosity("grid.cells=[1, 80]", "particles_per_cell=500")
    assert viscosity("grid.partners=any") > 1.3 * fine  # the cells are three mean free paths wide
    assert viscosity() == approx(fine, rel=0.08)


def test_cells_gather_at_both_walls_and_at_a_body(spindrift):
    result = spindrift.run(BOX, "grid={cells: [20, 20], gather: {at: [y_min, y_max, a], ratio: 6}}",
                           "solids=[{name: a, box: {min: [0.6 mm, 0], max: [0.7 mm, 1 mm]}}]",
                           "time.duration=2e-5", "particles_per_cell=40")
    along, across = (np.diff(result[f"{axis}_faces"])[:, 0] for axis in "xy")
    assert across == approx(across[::-1]) and 4.5 < across[10] / across[0] < 6
    assert across[1:10] / across[:9] == approx(across[1] / across[0], rel=1e-3)
    assert 0.6 * MM < result["x"][np.argmin(along)] < 0.7 * MM
    assert np.nanmean(result["number_density"][0], axis=1) == approx(DENSITY, rel=0.06)
    assert "no side or solid" in spindrift.refuse(BOX, "grid.gather=[b]")


@pytest.mark.parametrize("cells", [20, 21, 22, 23])
def test_a_thin_plate_divides_no_gathered_cell(spindrift, cells):
    result = spindrift.run(
        BOX, f"grid={{cells: [{cells}, 9], gather: {{at: [a], y: [0.3 mm]}}}}",
        "solids=[{name: a, box: {min: [0.37 mm, 0], max: [0.3701 mm, 1 mm]}}]",
        "time.duration=2e-7", "particles_per_cell=10")
    for axis, place in ("x", 0.37), ("y", 0.3):
        faces = result[f"{axis}_faces"] / MM
        assert abs(faces - place).min() < 2e-4
        assert np.diff(faces).max() < 5 * np.diff(faces).min()


def test_the_cells_at_a_cold_wall_are_judged_by_themselves(spindrift):
    case = ("gas={mass: 6.63e-26, diameter: 3.658e-10}", "grid.cells=[1, 20]",
            "initial.number_density=2e22", "boundaries.y_max={wall: {temperature: 500}}",
            "time={step: 4e-8, duration: 3e-5, average_from: 2e-5}")
    cold, warm = (spindrift.run(BOX, *case, f"boundaries.y_min={{wall: {{temperature: {kelvin}}}}}")
                  for kelvin in (80, 500))
    assert "cells at the walls" in cold.messages and "cells at" not in warm.messages
    paths = np.sqrt(2) * np.pi * 3.658e-10**2 * cold["number_density"] * MM / 20
    assert cold["cell_over_mean_free_path"] == approx(paths, rel=1e-5)


def facts(spindrift, *settings):
    process = spindrift("check", spindrift.write("case.yaml", BOX),
                        *(word for setting in settings for word in ("--set", setting)))
    assert process.returncode == 0, process.stderr
    return dict(re.findall(r'(\w+): "?([\w.+-]+)', process.stdout)), process.stderr


def test_check_lists_only_the_chosen_kind_of_each_side(spindrift):
    case = spindrift.write("case.yaml", CHANNEL)
    listed = spindrift("check", case).stdout
    assert re.findall(r"(\w+)\.wall\.accommodation", listed) == ["y_min"]


def test_a_trace_gas_leaves_the_others_model_alone(spindrift):
    hot = "initial.temperature=900"
    pure, _ = facts(spindrift, hot, "gas.species=nitrogen")
    mixed, _ = facts(spindrift, hot, "gas={mixture: {nitrogen: 0.999, CO2: {fraction: 0.001, "
                     "mass: 4.65e-26, diameter: 1e-10}}}")
    assert mixed["collision_model"] == "vss"
    assert float(mixed["mean_free_path"]) == approx(float(pure["mean_free_path"]), rel=2e-3)


@pytest.mark.parametrize("gas, kelvin, vibrates, reacts", [
    ("nitrogen", 900, False, False), ("oxygen", 900, True, False), ("air", 3000, True, True),
    ("argon", 3000, False, False), ("argon", 12000, False, True)])
def test_a_hot_gas_gets_a_warning(spindrift, gas, kelvin, vibrates, reacts):
    _, messages = facts(spindrift, f"gas.species={gas}", f"initial.temperature={kelvin}")
    assert ("vibration" in messages, "chemistry" in messages) == (vibrates, reacts)
