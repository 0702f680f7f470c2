"""A lattice probe holds the fields of its output cell, at its own interval."""

import signal
import time

import netCDF4
import numpy as np
import pytest
from conftest import assert_same_results
from lattice_cases import BUSY, PLAIN, ROW
from restart_cases import RUN, await_change, launch

FIELDS = ("density", "momentum_x", "momentum_y", "u", "v", "speed", "vorticity", "local_pressure")
# By column and row: two corners, each side of a cell's edge, and beside the polygon.
SITES = (0, 0), (199, 39), (23, 7), (24, 6), (85, 20)
POINTS = "probes.points={%s}" % ", ".join(
    f"p{k}: [{i + j % 2 / 2 + 0.3}, {(j - 0.3) * ROW}]" for k, (i, j) in enumerate(SITES))


@pytest.mark.parametrize("case, settings, block", [
    (BUSY, ("output.block=[24, 2]",), (24, 2)),
    (BUSY, ("output.average=1",), (24, 7)),
    (PLAIN, ("output={every: 5, block: [8, 4]}",), (8, 4)),
    (PLAIN, ("output={every: 5, average: 2, block: [200, 64]}",), (200, 64))],
    ids=["averaged", "one_state", "periodic", "one_cell"])
def test_a_probe_has_the_fields_of_its_cell(spindrift, case, settings, block):
    fields = spindrift.run(case, *settings)
    rare = spindrift.run(case, *settings, "output.every=12")
    probed = spindrift.run(case, *settings, POINTS, "probes.every=5", "output.every=12")
    assert list(probed["probe_time"]) == list(fields["time"])
    assert probed["probe_x"][2] == 23.8
    assert probed.summary["checksum"] == fields.summary["checksum"]
    for name in FIELDS:
        np.testing.assert_array_equal(probed[name], rare[name])
        assert np.isfinite(probed[f"probe_{name}"]).all()
        for k, (i, j) in enumerate(SITES):
            np.testing.assert_array_equal(probed[f"probe_{name}"][k],
                                          fields[name][:, j // block[1], i // block[0]], name)


def test_a_probe_in_a_solid_is_empty(spindrift):
    spindrift.write("probes.csv", "name,x,y\nfree,70,3\nburied,62,10\n")
    result = spindrift.run(BUSY, "probes.file=probes.csv")
    assert 'probes.csv:3: probe "buried" is inside a solid' in result.messages
    assert np.isfinite(result["density"][:, 1, 2]).all()  # its cell holds gas
    for name in FIELDS:
        assert np.isfinite(result[f"probe_{name}"][0]).all()
        assert np.isnan(result[f"probe_{name}"][1]).all()


@pytest.mark.parametrize("setting, words", [
    ("probes.points={a: [201, 3]}", "outside the domain"),
    ("probes={points: {a: [2, 3]}, every: 2.5}", "whole number"),
    ("probes.file=globe.csv", "probes need columns x and y\n")])
def test_bad_probes_are_refused(spindrift, setting, words):
    spindrift.write("globe.csv", "name,lat,lon\na,3,4\n")
    assert words in spindrift.refuse(PLAIN, setting)


def test_probes_resume(spindrift):
    spindrift.assert_resumes(BUSY, "time.steps=10", POINTS, "probes.every=2")


def test_probes_are_the_same_on_any_ranks(spindrift, on_ranks):
    settings = POINTS, "probes.points.buried=[60, 27]", "probes.every=4", "output.block=[24, 3]"
    alone = spindrift.run(BUSY, *settings)
    assert np.isnan(alone["probe_u"][-1]).all()
    assert_same_results(on_ranks(3).run(BUSY, *settings, threads=1).path, alone.path)


def test_an_average_in_progress_resumes_on_other_ranks(spindrift, on_ranks):
    settings = POINTS, "probes.every=200", "output={every: 400, average: 200, block: [24, 3]}"
    words = [word for setting in settings for word in ("--set", setting)]
    path = spindrift.folder / "out.nc"
    spindrift.write("case.yaml", BUSY)
    process = launch(spindrift, *words, "--set", "time.steps=4000000")
    for _ in range(2):  # the second time, it is stepping
        await_change(process, path)
    time.sleep(0.005)
    process.send_signal(signal.SIGTERM)
    assert "--resume carries on" in process.communicate()[1]
    with netCDF4.Dataset(path) as part:
        end = f"time.steps={400 * (len(part['time']) + 1)}"
    resumed = on_ranks(2)(*RUN, *words, "--set", end, "--resume")
    assert resumed.returncode == 0, resumed.stderr
    assert_same_results(path, spindrift.run(BUSY, *settings, end, threads=1).path)
