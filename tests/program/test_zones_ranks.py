"""A flood with zones has the same bits on any threads and ranks, and after a resume."""

import pytest
from conftest import assert_same_results
from zone_cases import TOWN, write_shore

LATE = ("zones.street.start=4",)


@pytest.fixture(autouse=True)
def shore(spindrift):
    write_shore(spindrift.folder)


def test_threads_and_ranks(spindrift, on_ranks):
    one = spindrift.run(TOWN, threads=1)
    assert_same_results(one.path, spindrift.run(TOWN, threads=3).path)
    assert_same_results(one.path, on_ranks(2).run(TOWN, threads=1).path)


@pytest.mark.parametrize("early", [3, 4, 5, 7], ids=["waiting", "starting", "live", "ending"])
def test_a_run_resumes(spindrift, early):
    spindrift.assert_resumes(TOWN, f"time.duration={early}", *LATE)


def test_a_run_resumes_on_other_ranks(spindrift, on_ranks):
    whole = spindrift.run(TOWN)
    for program, end in (on_ranks(2), 5), (spindrift, 8):
        process = program("run", "case.yaml", "-o", "parts.nc", "--resume", "--backend", "cpu",
                          "--threads", 1, "--set", f"time.duration={end}", "--set",
                          "checkpoint.every=1 h")
        assert process.returncode == 0, process.stderr
    assert "starts from the beginning" not in process.stderr
    assert_same_results(whole.path, spindrift.folder / "parts.nc")
