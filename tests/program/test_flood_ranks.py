"""Model flood has the same bits on any threads and ranks, and after a resume."""

import pytest
from conftest import assert_same_results
from flood_cases import BUSY, DISTANT, write_coast

ALONE = ("nests={}", "boundaries={x_min: periodic, x_max: periodic}", "probes.every=0.7")


@pytest.fixture(autouse=True)
def coast(spindrift):
    write_coast(spindrift.folder)


@pytest.mark.parametrize("settings, count", [((), 3), (ALONE, 2)])
def test_threads_and_ranks(spindrift, on_ranks, settings, count):
    one = spindrift.run(BUSY, *settings, threads=1)
    assert_same_results(one.path, spindrift.run(BUSY, *settings, threads=3).path)
    shared = on_ranks(count).run(BUSY, *settings, threads=1)
    assert_same_results(one.path, shared.path)
    assert shared.summary["updates"] == one.summary["updates"]


@pytest.mark.parametrize("settings", [(), (*ALONE, "probes.every=0.5")])
def test_a_run_resumes_in_the_middle_of_the_rupture(spindrift, settings):
    spindrift.assert_resumes(BUSY, "time.duration=10", *settings)


def test_nests_at_rest_wake_alike_on_ranks_and_after_a_resume(spindrift, on_ranks):
    spindrift.assert_resumes(DISTANT, "time.duration=20 min", "output.every=20 min")
    shared = on_ranks(2).run(DISTANT, "output.every=20 min", threads=1)
    assert_same_results(spindrift.folder / "broken.nc", shared.path)


def test_a_run_resumes_on_other_ranks(spindrift, on_ranks):
    whole = spindrift.run(BUSY)
    for program, end in (on_ranks(2), 20), (spindrift, 60):
        process = program("run", "case.yaml", "-o", "parts.nc", "--resume", "--backend", "cpu",
                          "--threads", 1, "--set", f"time.duration={end}", "--set",
                          "checkpoint.every=1 h")
        assert process.returncode == 0, process.stderr
    assert "starts from the beginning" not in process.stderr
    assert_same_results(whole.path, spindrift.folder / "parts.nc")
