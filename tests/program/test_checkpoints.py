"""Interrupting and resuming a run."""

import random
import signal
import subprocess
import time

import pytest
from conftest import assert_same_results
from sph_cases import DAM_BREAK, INFLOW, write_flood_and_ebb

RUN = ["run", "case.yaml", "-o", "out.nc", "--backend", "cpu", "--threads", "1", "--quiet"]


def test_sph_resumes_to_the_same_bits(spindrift):
    write_flood_and_ebb(spindrift)
    spindrift.assert_resumes(INFLOW, "time.duration=1.5")
    spindrift.assert_resumes(DAM_BREAK, "time.duration=0.2")
    assert_same_results(*(spindrift.folder / f"{s}-particles.nc" for s in ("run2", "broken")))


def start_and_await(spindrift, name, *words):
    process = subprocess.Popen([spindrift.executable, *RUN, *words], cwd=spindrift.folder)
    while process.poll() is None and not (spindrift.folder / name).exists():
        time.sleep(0.001)
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_checkpoint(spindrift, number):
    spindrift.write("case.yaml", DAM_BREAK)
    endless = ["--set", "time.duration=1000"]
    process = start_and_await(spindrift, "out.nc", *endless)
    time.sleep(0.2)
    process.send_signal(number)
    assert process.wait() == 128 + number
    assert spindrift(*RUN, "--resume", "--set", "time.duration=0.001").returncode == 0


def test_a_killed_run_ends_as_an_unbroken_one(spindrift):
    case = DAM_BREAK.replace("output:", "checkpoint: {every: 0.01}\n#")
    case = case.replace("every: 0.02, ", "")  # no kill may fall within a write of results
    whole = spindrift.run(case)
    process = start_and_await(spindrift, "out.checkpoint")
    time.sleep(random.Random(1).uniform(0.01, 0.03))
    process.kill()
    process.wait()
    assert spindrift(*RUN, "--resume").returncode == 0
    assert_same_results(whole.path, spindrift.folder / "out.nc")


@pytest.mark.parametrize("damage, setting, words", [
    (lambda data: data[:len(data) // 2], "seed=1", "cut short"),
    (lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:], "seed=1", "damaged"),
    (lambda data: b"something else entirely, and long enough", "seed=1", "not a checkpoint"),
    (lambda data: data, "gravity=5", "different case"),
])
def test_a_wrong_checkpoint_is_refused_and_the_results_stay(spindrift, damage, setting, words):
    spindrift.write("case.yaml", DAM_BREAK + "checkpoint: {every: 1 h}\nseed: 1\n")
    assert spindrift(*RUN, "--set", "time.duration=0.02").returncode == 0
    checkpoint, results = spindrift.folder / "out.checkpoint", spindrift.folder / "out.nc"
    checkpoint.write_bytes(damage(checkpoint.read_bytes()))
    before = results.read_bytes()
    process = spindrift(*RUN, "--resume", "--set", setting)
    assert process.returncode == 2 and words in process.stderr
    assert results.read_bytes() == before
