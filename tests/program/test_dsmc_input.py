"""What dsmc refuses, warns about and chooses by itself."""

from pathlib import Path

import pytest
from dsmc_cases import BOX

INPUTS = Path(__file__).parents[2] / "inputs"


@pytest.mark.parametrize("setting, words", [
    ("gas.species=argn", 'did you mean "argon"'),
    ("gas={mass: 1e-26}", "a diameter or a viscosity"),
    ("gas={mass: 1e-26, diameter: 3e-10, collisions: vhs}", "omega"),
    ("gas={mass: 1e-26, diameter: 3e-10, alpha: 1.4}", "alpha needs the gas's omega"),
    ("gas={mass: 1e-26, diameter: 3e-10, rotational_collisions: 3}", "needs rotational_degrees"),
    ("gas={mixture: {argon: 0.5, helium: 0.2}}", "add up to 0.7"),
    ("initial.fractions={neon: 1}", 'no species "neon"'),
    ("initial=null", "there is no gas"),
    ("initial={pressure: 1}", "needs a temperature"),
    ("grid.cells=[4, 4, 4]", "needs 2 numbers"),
    ("grid.cells=[4.5, 4]", "whole numbers"),
    ("grid={cells: [900, 4], stretch: [1, 0]}", "this stretch"),
    ("boundaries.x_max=vacuum", "x_max must be periodic"),
    ("boundaries.z_min=vacuum", 'no side "z_min"'),
    ("boundaries={x_min: vacuum}", 'needs "x_max"'),
    ("boundaries.y_min={wall: {velocity: [0, 5]}}", "only along itself"),
    ("boundaries.y_min={wall: {temperature: {mean: 9, amplitude: 10, period: 1}}}", "reaches -1 K"),
    ("boundaries.y_min={wall: {temperature: {x: [0, 1], values: [300]}}}", "there are 1 values"),
    ("boundaries.y_min={wall: {temperature: {y: [0, 1], values: [3, 4]}}}", "not run along y"),
    ("solids=[{polygon: [[0, 0], [1, 1], [1, 0], [0, 1]]}]", "crosses itself at (0.5, 0.5)"),
    ("solids=[{circle: {centre: [5, 5], radius: 1}}]", "outside the domain"),
    ("solids=[{circle: {centre: [0, 0], radius: 2e-3}}]", "fill the whole domain"),
    ("solids=[{circle: {centre: [0, -1], radius: 1.0005}}]", "at most 5 times"),
    ("solids=[{polygon: [[-1, 2], [2, -1], [2, 2]]}]", "outside the domain"),
    ("solids=[{mesh: case.yaml}]", "needs a 3-D case"),
    ("probes.points={a: [0, 0, 0]}", "has 3 coordinates"),
    ("probes.points={a: [0, 2 mm]}", "outside the domain: its y is 0.002"),
    ("particles_per_cell=1e13", "is free"),
    ("time.average_from=1", "before the end"),
    ("time={step: 1, duration: 2}", "would cross the domain"),
    ("time={duration: 1e9}", "steps"),
])
def test_bad_cases_are_refused(spindrift, setting, words):
    assert words in spindrift.refuse(BOX, setting)


@pytest.mark.parametrize("name, words", [("rod", "two solids"), ("y_min", "name of a side")])
def test_check_refuses_a_name_that_is_taken(spindrift, name, words):
    circle = "circle: {centre: [0, 0], radius: 1e-4}"
    process = spindrift("check", spindrift.write("box.yaml", BOX), "--set",
                        f"solids=[{{name: rod, {circle}}}, {{name: {name}, {circle}}}]")
    assert process.returncode == 2 and words in process.stderr


@pytest.mark.parametrize("setting, words", [
    ("domain.max=[2 cm, 1 mm]", "mean free path"), ("time.step=5e-6", "collision time"),
    ("particles_per_cell=3", "too few molecules")])
def test_check_and_run_warn_of_poor_resolution(spindrift, setting, words):
    messages = spindrift("check", spindrift.write("box.yaml", BOX), "--set", setting).stderr
    assert words in messages and messages.count("warning") == 1
    assert spindrift.run(BOX, setting, "time.duration=5e-6").messages.count(words) == 1


def test_run_warns_when_the_flow_outgrows_the_cells(spindrift):
    settings = "initial.number_density=7e21", "boundaries.y_min={wall: {}}"
    assert "warning" not in spindrift.run(BOX, *settings).messages
    assert "in the flow at" in spindrift.run(BOX, *settings, "body_force=[0, -5e8]").messages


def test_the_chosen_step_resolves_collisions_and_divides_the_records(spindrift):
    result = spindrift.run(BOX, "initial.number_density=1e23", "grid.cells=[1, 1]",
                           "time={duration: 2e-6}", "output.every=1e-6")
    assert 0.15 < result.summary["time_step"] * result["collision_rate"][-1] < 0.25
    assert result["time"] == pytest.approx([0, 1e-6, 2e-6], rel=1e-12)


@pytest.mark.parametrize("times, values, pulse", [
    ([1, 1, 1.5, 1.5], [300, 600, 600, 300], 0.5), ([0, 1, 1.1, 1.2, 2], [9, 9, 5, 9, 9], 0.2),
    ([0, 1, 1 + 1e-9, 2], [300, 300, 600, 700], None)])
def test_the_chosen_step_resolves_a_pulse_but_not_a_jump(spindrift, times, values, pulse):
    table = {"times": [f"{time} us" for time in times], "values": values}
    step = spindrift.run(BOX, f"boundaries.y_min={{wall: {{temperature: {table}}}}}",
                         "time={duration: 2e-6}").summary["time_step"]
    assert step == pytest.approx(pulse * 1e-6 / 50, rel=0.02) if pulse else step > 5e-8


@pytest.mark.parametrize("name", ["heated_duct", "thermal_striping", "hypersonic_cylinder"])
def test_the_examples_are_valid_and_start(spindrift, name):
    path = INPUTS / name / f"{name}.yaml"
    assert spindrift("check", path).returncode == 0
    duration = 2e-5 if name == "hypersonic_cylinder" else 1e-7
    result = spindrift.run(path.read_text(), f"time={{duration: {duration}}}", "ensembles=1")
    assert result.summary["collisions"] > 0


def test_init_gives_a_case_that_runs(spindrift):
    result = spindrift.run(spindrift("init", "dsmc").stdout, "time={duration: 2e-6}")
    assert result["rod_force_x"][0] > 0 > result["rod_heat_flow"][0]
    assert "warning" not in result.messages
