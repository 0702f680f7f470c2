"""The score command, against the same figures from NumPy."""

import json

import numpy as np
import pytest
from dispersion_cases import FLAT


@pytest.fixture
def result(spindrift):
    return spindrift.run(FLAT, "model=puff", "time.start=2020-01-01T00:00Z",
                         "probes.points={a: [1000, 0, 2], b: [2000, 0, 2], c: [3000, 100, 2]}")


def score(spindrift, result, table, *options):
    process = spindrift("score", result.path, spindrift.write("seen.csv", table), "--json",
                        *options)
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


def test_a_row_for_each_observation(spindrift, result):
    model = result["probe_gas_mean"][:, -1]
    seen = model * [1.5, 0.4, 3.5]
    rows = "".join(f"{name},{1e6 * value}\n" for name, value in zip("ABC", seen))
    error = np.mean((model - seen)**2)
    scores = score(spindrift, result, "Receptor,gas (ug/m3)\n" + rows + "elsewhere,1\n")
    assert scores.pop("probes") == {}
    assert scores == pytest.approx({
        "pairs": 3, "FAC2": 1 / 3, "FAC3": 2 / 3, "NMSE": error / (seen.mean() * model.mean()),
        "FB": 2 * (seen.mean() - model.mean()) / (seen.mean() + model.mean()),
        "NRMSD": np.sqrt(error) / np.ptp(seen), "peak_error": model.max() / seen.max() - 1},
                                   rel=1e-4)


def test_a_column_for_each_probe_with_dates(spindrift, result):
    (a1, a2), (b1, b2), _ = result["probe_gas_mean"]
    table = (f"time,a,mast\n2020-01-01T00:15Z,{a1},{b1}\n2020-01-01T00:20Z,{a2},{b2}\n"
             f"2020-01-01T00:30Z,,{b2}\n2020-01-01T00:45Z,1,1\n")
    scores = score(spindrift, result, table, "--match", "b=mast")
    assert scores["pairs"] == 5 and scores["probes"]["b"]["pairs"] == 3 and scores["NRMSD"] < 1e-6


@pytest.mark.parametrize("variable", ["gas_mean", "gas_integrated"])
def test_a_run_matches_its_own_export(spindrift, result, variable):
    assert spindrift("export", result.path, "-o", "own.csv").returncode == 0
    table = (spindrift.folder / "own.csv").read_text()
    scores = score(spindrift, result, table, "--var", variable)
    assert scores["pairs"] == 6 and scores["NRMSD"] < 1e-6


def test_other_series_are_interpolated(spindrift, result):
    middle = result["probe_gas_integrated"][0].mean()
    scores = score(spindrift, result, f"time,a\n1350,{middle}\n", "--var", "gas_integrated")
    assert abs(scores["FB"]) < 1e-6 and scores["NRMSD"] is None


@pytest.mark.parametrize("table, words", [
    ("time,x\n0,1\n", "--match"), ("name,p,q\na,1,2\n", "--column"),
    ("time,a\nsoon,1\n", "seen.csv:2")])
def test_a_table_that_does_not_fit_is_refused(spindrift, result, table, words):
    process = spindrift("score", result.path, spindrift.write("seen.csv", table))
    assert process.returncode == 2 and words in process.stderr


@pytest.mark.parametrize("heading, value, status, words", [
    ("Date/Time", 1, 0, ""), ("time (yyyy-mm-dd hh:mm)", 1, 0, ""),
    ("time (hh:mm CEST)", 1, 0, "read as UTC"), ("when", 1, 2, '"when" holds dates'),
    ("time", -999, 2, "seen.csv:2: -999 is a usual mark")])
def test_times_and_gaps_are_not_guessed(spindrift, result, heading, value, status, words):
    spindrift.write("seen.csv", f"station,{heading},gas\na,2020-01-01 00:10,{value}\n")
    process = spindrift("score", result.path, "seen.csv", "--json")
    assert process.returncode == status
    assert words in process.stderr if words else not process.stderr
    if status == 0:
        error = result["probe_gas_mean"][0, 0] - 1
        assert json.loads(process.stdout)["peak_error"] == pytest.approx(error, abs=1e-6)
