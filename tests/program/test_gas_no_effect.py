"""dsmc and the lattice warn of the settings that the rest of a case leaves without effect."""

import re

import pytest
from conftest import assert_same_results
from dsmc_cases import BOX
from lattice_cases import PLAIN

SHORT = BOX.replace("4e-5", "2e-6")
ROD = "solids=[{circle: {centre: [5e-4, 5e-4], radius: 2e-4}, wall: {accommodation: 0}}]"
EMPTY_SIDE = "boundaries.y_min={reservoir: {pressure: 0, temperature: 300}}"


def warned_keys(messages):
    return re.findall(r'"(\w+)" has no effect', messages)


@pytest.mark.parametrize("case, context, settings", [
    (SHORT, ["gas={species: N2, collisions: none}"],
     ["gas.diameter=1e-9", "gas.viscosity=1e-5", "gas.reference_temperature=500", "gas.omega=0.6",
      "gas.alpha=1.1", "gas.rotational_collisions=2"]),
    (SHORT, ["gas={species: Ar, diameter: 4e-10, collisions: hard_sphere}"],
     ["gas.omega=0.6", "gas.alpha=1.1", "gas.reference_temperature=500"]),
    (SHORT, ["gas={mixture: {Ar: {fraction: 0.5}, dust: {fraction: 0.5, mass: 1e-25, "
             "diameter: 4e-10}}}"], ["gas.mixture.dust.reference_temperature=500"]),
    (SHORT, ["gas.collisions=vhs"], ["gas.alpha=1.1", "gas.reference_temperature=500"]),
    (SHORT, ["grid.cells=[1, 8]"], ["grid.stretch=[0.1, 0]"]),
    (SHORT, [], ["initial.fractions={argon: 1}", "initial.rotational_temperature=100",
                 "probes.every=1e-6", "radial_weights=false"]),
    (SHORT, [EMPTY_SIDE], ["boundaries.y_min.reservoir.velocity=[0, 0]"]),
    (SHORT, [ROD], ["solids.0.wall.temperature=200"]),
    (PLAIN, ["interaction={range: 0}"], ["interaction.rules=minimal", "interaction.axes=all"]),
    (PLAIN, ["forcing={rate: 0}"],
     ["forcing.region=top", "forcing.direction=90", "forcing.rows=3", "probes.every=2"]),
    (PLAIN, [], ["initial.drop={radius: 9, density: 0.3}"]),
    (PLAIN, [], ["initial.slab={thickness: 9, density: 0.3}"]),
    (PLAIN, ["density=0"], ["initial.flow=[0.1, 0]", "initial.shear_wave=0.1",
                            "initial.sound_wave=0.1", "forcing={rate: 0.1}", "interaction=3"]),
], ids=lambda value: value[0] if isinstance(value, list) and value else "")
def test_what_is_warned_of_changes_nothing(spindrift, case, context, settings):
    without, given = spindrift.run(case, *context), spindrift.run(case, *context, *settings)
    assert warned_keys(without.messages) == []
    assert sorted(warned_keys(given.messages)) == sorted(
        setting.split("=")[0].split(".")[-1] for setting in settings)
    assert_same_results(without.path, given.path)


@pytest.mark.parametrize("settings, keys", [
    ([ROD, "solids.0.spin=1e5", "solids.0.wall.velocity=[9, 0]"], ["velocity", "spin"]),
    (["boundaries.y_min={wall: {temperature: {mean: 300, amplitude: 0, period: 1, phase: 9}}}"],
     ["period", "phase"]),
    (["boundaries.y_min={reservoir: {pressure: 4, temperature: 300}}",
      "initial={pressure: 0, temperature: 300, velocity: [9, 0]}"], ["velocity"]),
    (["gas={species: N2, viscosity: 2e-5, reference_temperature: 300, omega: 0.7, alpha: 1.2, "
      "rotational_collisions: 3}", "initial.rotational_temperature=9"], []),
    (["gas={species: Ar, collisions: hard_sphere, reference_temperature: 900}"], []),
])
def test_check_warns_of_these_keys_alone(spindrift, settings, keys):
    process = spindrift("check", spindrift.write("box.yaml", BOX),
                        *(word for setting in settings for word in ("--set", setting)))
    assert process.returncode == 0, process.stderr
    assert warned_keys(process.stderr) == keys
