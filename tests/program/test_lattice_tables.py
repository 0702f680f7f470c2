"""Collision tables of one's own, every site's channels, exact counts and the momentum budget."""

import numpy as np
import pytest
from lattice_cases import BUSY, FHP3, PLAIN, ROW, assert_same_bits, random_table
from pytest import approx

SIDES = "x_min", "x_max", "y_min", "y_max"


def test_fhp3_as_a_table_gives_the_built_in_bits(spindrift):
    built_in = spindrift.run(BUSY)
    for backend in "cpu", "reference":
        table = spindrift.run(BUSY, f"rules={{file: '{FHP3}'}}", backend=backend)
        assert_same_bits(table, built_in)
        assert "warning" not in table.messages.replace("warning: the last record", "")


def test_the_order_of_two_outcomes_matters_only_in_the_lowest_turn_of_a_state(spindrift):
    rows = FHP3.read_text().splitlines()
    for state in 18, 36, 82:
        at = next(k for k, row in enumerate(rows) if row.startswith(f"{state},"))
        rows[at] = "{0},{2},{1}".format(*rows[at].split(","))
    spindrift.write("rules.csv", "\n".join(rows))
    assert_same_bits(spindrift.run(PLAIN, "rules={file: rules.csv}"), spindrift.run(PLAIN))


@pytest.mark.parametrize("seed, states", [(1, 128), (2, 128), (3, 128), (4, 64)])
def test_the_circuit_of_any_table_agrees_with_looking_it_up(spindrift, seed, states):
    spindrift.write("rules.csv", random_table(seed, states))
    settings = "rules={file: rules.csv}", "density=0.5", "output.channels=true"
    fast = spindrift.run(PLAIN, *settings)
    assert_same_bits(fast, spindrift.run(PLAIN, *settings, backend="reference"))
    assert fast["channels"].max() == states - 1
    assert "semi-detailed balance" in fast.messages and "depends on the direction" in fast.messages


@pytest.mark.parametrize("rows, message", [
    ("9,18\n73,18", "rules.csv:3: this collision does not keep the mass"),
    ("9,3", "rules.csv:2: this collision does not keep the momentum"),
    ("9,18\n9,36\n9,9", "rules.csv:4: state 9 has a third outcome"),
    ("9,18\n18,E", "is no state"), ("128,9", "is no state"), ("9.5,9", "is no state")])
def test_a_wrong_table_is_refused(spindrift, rows, message):
    spindrift.write("rules.csv", f"state,outcome\n{rows}\n")
    assert message in spindrift.refuse(PLAIN, "rules={file: rules.csv}")


def test_channels_that_are_read_back_continue_to_the_same_checksum(spindrift, on_ranks):
    settings = "output={every: 4, channels: true}", "time={settle: 5, steps: 12}"
    whole = spindrift.run(BUSY, *settings)
    counts = np.unpackbits(whole["channels"].astype(np.uint8)).reshape(4, -1).sum(axis=1)
    assert list(counts) == list(whole["particle_count"])
    rest = f"initial={{file: {whole.path.name}, time: 4}}", "time={steps: 8}"
    for program in spindrift, on_ranks(3):
        continued = program.run(BUSY, *settings, *rest, threads=1)
        assert continued.summary["checksum"] == whole.summary["checksum"]
        np.testing.assert_array_equal(continued["channels"], whole["channels"][1:])
    assert "has 650 by 41 sites" in spindrift.refuse(BUSY, *rest, "size=[660, 41]")
    assert "states from 0 to 63" in spindrift.refuse(BUSY, *rest, "rules=fhp1")
    assert "no record at time 5" in spindrift.refuse(BUSY, *rest, "initial.time=5")


def test_a_table_places_single_particles(spindrift):
    spindrift.write("sites.csv", "column,row,channels\n3,2,1\n10,4,2\n50,20,64\n")
    result = spindrift.run(PLAIN, "initial={file: sites.csv}", "output.channels=true",
                           "solids=[{circle: {centre: [50, 17], radius: 2}}]")
    last = result["channels"][-1]
    assert (last[2, 23], last[24, 20], last.sum()) == (1, 2, 3)
    assert "1 particles of initial.file lie on solid sites" in result.messages
    assert spindrift("plot", result.path, "--var", "channels").returncode == 0


def test_the_count_can_be_exact(spindrift, on_ranks):
    for seed in range(3):
        result = spindrift.run(PLAIN, "initial.exact=true", f"seed={seed}")
        assert result["particle_count"][-1] == 200 * 64 * 7 * 0.3
    alone, shared = (program.run(BUSY, "initial.exact=true", threads=1)
                     for program in (spindrift, on_ranks(3)))
    assert_same_bits(shared, alone)
    assert alone["particle_count"][0] == spindrift.run(BUSY, "initial.exact=true", "seed=9")[
        "particle_count"][0]


@pytest.mark.parametrize("settings", [
    ("boundaries={x_min: slip, x_max: wall, y_min: wall, y_max: slip}", "forcing.direction=30"),
    ("boundaries={x_min: slip, x_max: slip, y_min: slip, y_max: slip}", "interaction=5",
     "solids=[{name: post, circle: {centre: [195, 15], radius: 8}}]"),
    ("boundaries={x_min: wall, x_max: slip}", "forcing.rule=report", "size=[640, 600]")])
def test_the_momentum_budget_closes(spindrift, settings):
    common = "forcing={region: halves, rate: 0.1}", "output.every=10"
    result = spindrift.run(PLAIN, *common, *settings)
    takers = [name for name in (*SIDES, "post") if name in " ".join(settings)]
    for axis in "xy":
        net = result[f"forcing_{axis}"] - sum(result[f"{name}_force_{axis}"] for name in takers)
        assert np.diff(result[f"total_momentum_{axis}"]) == approx(10 * net[1:], abs=1e-6)


def test_a_wall_takes_the_pressure(spindrift):
    result = spindrift.run(PLAIN, "boundaries={y_min: wall, y_max: slip}", "time.steps=200")
    for side, sign in ("y_min", -1), ("y_max", 1):
        assert result[f"{side}_force_y"][-1] == approx(sign * 200 * 3 * 0.3 / ROW, rel=0.02)
    assert result["y_max_force_x"][-1] == 0


@pytest.mark.parametrize("rule, region, speed, units", [
    ("mirror", "halves", 0, 4), ("mirror", "everywhere", 0.05, 4 - 7 * 0.05 / 0.7),
    ("report", "everywhere", 0.05, 1 - 7 * 0.3 * 0.05 / (3 * 0.7)),
    ("report", "halves", 0, 1), ("report", "top", 0, 3), ("report", "bottom", 0, 3)])
def test_the_push_of_each_rule(spindrift, rule, region, speed, units):
    rows = ", rows: 256" if region in ("top", "bottom") else ""
    result = spindrift.run(PLAIN, "size=[2048, 256]", f"initial.flow=[{speed}, 0]", "time.steps=40",
                           f"forcing={{rule: {rule}, region: {region}, rate: 0.001{rows}}}")
    assert result["forcing_push"][-1] == approx(units * 0.001 * 0.21 * 2048 * 256, rel=0.04)


def test_the_reports_rule_needs_rest_particles_and_a_link(spindrift):
    forcing = "forcing={rule: report, rate: 0.1}"
    assert "these rules have none" in spindrift.refuse(PLAIN, forcing, "rules=fhp1")
    assert "multiple of 60" in spindrift.refuse(PLAIN, forcing, "forcing.direction=30")
