"""A user's first card: `devices --check`, and what happens when the card or its driver is at fault.

The faults come from tests/mock/cuda_runtime.c, which needs a build with the shared CUDA runtime.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import Program, assert_same_results

MODELS = ["sph", "flood", "wind", "plume", "puff", "lattice", "dsmc"]
GAS = "{model: lattice, size: [256, 96], density: 0.2, interaction: {range: 3}, time: {steps: 3}}"
WATER = """
model: sph
spacing: 0.04
domain: {min: [0, 0], max: [1, 1]}
water: [{box: {min: [0, 0], max: [0.5, 0.5]}}]
time: {duration: 0.02}
"""


@pytest.fixture
def mock(spindrift, gpu):
    """Makes the environment for a machine: mock(CARDS="61,86")."""
    library = Path(spindrift.executable).parent / "tests" / "libmock_cuda_runtime.so"
    if gpu != "cuda" or not library.exists():
        assert gpu != "cuda" or "SPINDRIFT_REQUIRE_GPU" not in os.environ, f"no {library}"
        pytest.skip("the mock needs -DCMAKE_CUDA_RUNTIME_LIBRARY=Shared")
    preload = f"{library} {os.environ.get('LD_PRELOAD', '')}"
    return lambda **machine: {"LD_PRELOAD": preload, **{f"MOCK_{k}": v for k, v in machine.items()}}


def run(spindrift, env, *options, case=GAS):
    return spindrift("run", spindrift.write("case.yaml", case), "--json", "--quiet", *options,
                     env=env)


def verdicts(process, gpu):
    return dict(re.findall(rf"^(\w+) +{gpu} 0 +(\w+)", process.stdout, re.MULTILINE))


def test_the_installed_program_checks_every_model(spindrift, gpu, tmp_path):
    subprocess.run(["cmake", "--install", Path(spindrift.executable).parent, "--prefix", tmp_path],
                   check=True, capture_output=True)
    (tmp_path / "empty").mkdir()
    installed = Program(tmp_path / "empty")
    installed.executable = (tmp_path / "bin" / "spindrift").rename(tmp_path / "spindrift")
    (tmp_path / "share").rename(tmp_path / "out_of_reach")
    process = installed("devices", "--check", "--seconds", 0)
    assert process.returncode == 0 and not process.stderr, process.stdout + process.stderr
    assert verdicts(process, gpu) == dict.fromkeys(MODELS, "agrees")
    assert not list(installed.folder.iterdir())


def test_the_check_fails_when_one_kernel_of_each_model_is_wrong(spindrift, gpu, mock):
    lost = "sph_sweep_pressure,flood_take_averages,wind_correct,lattice_attract,dsmc_collide"
    process = spindrift("devices", "--check", "--seconds", 0, env=mock(SKIP=lost))
    assert process.returncode == 1 and "7 of the 14 checks failed" in process.stderr
    assert set(verdicts(process, gpu).values()) <= {"DISAGREES", "FAILS"}, process.stdout


@pytest.mark.parametrize("machine, cause", [
    ({"DRIVER": "10020"}, "the NVIDIA driver is too old: it supports CUDA 10.2"),
    ({"CARDS": "61"}, "Mock 61 has compute capability 6.1, and this build has no code for it")])
def test_a_card_that_cannot_be_used_is_explained(spindrift, mock, machine, cause):
    env = mock(**machine)
    assert re.search(f"^cuda +unusable .*{cause}", spindrift("devices", env=env).stdout, re.M)
    check = spindrift("devices", "--check", "--seconds", 0, env=env)
    assert check.returncode == 1 and re.search(f"FAILS .*{cause}", check.stdout)
    asked = run(spindrift, env, "--backend", "cuda")
    assert asked.returncode == 2 and cause in asked.stderr
    auto = run(spindrift, env)
    assert json.loads(auto.stdout)["backend"] == "cpu"
    assert cause in auto.stderr and auto.stderr.count("Running on cpu instead") == 1


@pytest.mark.parametrize("machine, cause", [({"DRIVER": "0"}, "no NVIDIA driver"),
                                            ({"CARDS": ""}, "no NVIDIA card")])
def test_a_machine_without_a_card_runs_on_cpu_quietly(spindrift, mock, machine, cause):
    env = mock(**machine)
    assert re.search(f"^cuda +absent +{cause}", spindrift("devices", env=env).stdout, re.M)
    auto = run(spindrift, env)
    assert json.loads(auto.stdout)["backend"] == "cpu" and not auto.stderr
    named = run(spindrift, env, "--device", 0)
    assert named.returncode == 2 and "no GPU was found" in named.stderr


def test_a_card_is_chosen_among_several(spindrift, mock):
    env = mock(CARDS="61,86,90")
    assert re.findall(r"(\w+) +device (\d): Mock", spindrift("devices", env=env).stdout) == [
        ("unusable", "0"), ("ready", "1"), ("ready", "2")]
    for options, card in ((), "Mock 86"), (("--device", 2), "Mock 90"):
        assert json.loads(run(spindrift, env, *options).stdout)["device"] == card
    for options, cause in [(("--device", 0), "no code for it"),
                           (("--device", 3), "there is no device 3; the last is 2"),
                           (("--device", "first"), "--device first"),
                           (("--device", 1, "--backend", "cpu"), "the back end is cpu")]:
        process = run(spindrift, env, *options)
        assert process.returncode == 2 and cause in process.stderr


def test_ranks_take_the_cards_in_turn(spindrift, mock, on_ranks):
    (log := spindrift.folder / "log").mkdir()
    process = run(on_ranks(3), mock(CARDS="86,90", LOG=str(log)), case=WATER)
    assert process.returncode == 0, process.stderr
    assert sorted(path.name for path in log.iterdir()) == ["0-0", "1-1", "2-0"]


def test_ranks_divide_the_memory_only_of_a_card_that_they_share(spindrift, mock, on_ranks, gpu):
    def free(**machine):
        report = on_ranks(2)("check", spindrift.write("case.yaml", WATER), "--backend", gpu,
                             env=mock(CARDS="86", **machine)).stdout
        number, unit = re.search(r"needed[^,]*, ([\d.]+) ([MG])B free", report).groups()
        return float(number) * (1000 if unit == "G" else 1)

    assert free(OWN_CARD="1") == pytest.approx(2 * free(), rel=0.2)


def test_a_fault_that_comes_back_late_names_its_stage(spindrift, mock):
    env = mock(FAULT="sph_sweep_pressure:700")
    late = run(spindrift, env, case=WATER)
    assert late.returncode == 1 and "out of memory" not in late.stderr
    assert re.search("arose in one of: .*pressure.*CUDA_LAUNCH_BLOCKING=1", late.stderr)
    blocking = run(spindrift, {**env, "CUDA_LAUNCH_BLOCKING": "1"}, case=WATER)
    assert "stage pressure: sph_sweep_pressure" in blocking.stderr
    assert "one of" not in blocking.stderr


def test_a_kernel_that_the_watchdog_ends_is_explained(spindrift, mock):
    process = run(spindrift, mock(FAULT="lattice_step:702"))
    assert process.returncode == 1
    assert "watchdog" in process.stderr and "move and collide" in process.stderr


@pytest.mark.parametrize("case", [GAS, WATER], ids=["lattice", "sph"])
def test_a_card_with_a_display_gives_the_same_bits_in_shorter_launches(spindrift, mock, case):
    whole, sliced = (spindrift.run(case, backend="cuda", env=env)
                     for env in (mock(), mock(WATCHDOG="1")))
    assert sliced.summary["gpu"]["launches"] > 1.3 * whole.summary["gpu"]["launches"]
    assert_same_results(whole.path, sliced.path)
