"""The commands, their messages and their files."""

import re
import shutil
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from sph_cases import DAM_BREAK, INFLOW, write_flood_and_ebb

ROOT = Path(__file__).parents[2]
BRIEF = "time.duration=0.04"


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("spacing", "spaceing", 'case.yaml:3: unknown key "spaceing" (did you mean "spacing"?)'),
        ("spacing: 0.05", "spacing: 5 kg", "case.yaml:3: spacing: "),
        ("spacing: 0.05", "spacing: -1", "case.yaml:3: spacing is -1, but must be"),
        (
            "spacing: 0.05",
            "spacing: 0.0001 mm",
            "case.yaml:3: spacing 1e-07 m gives 6.4e+19 particles",
        ),
        ("spacing: 0.05", "spacing: 0.3", "case.yaml:3: spacing 0.3 m is too coarse"),
        (
            "spacing: 0.05",
            "spacing: 0.05\nterrain: {file: gone.tif}",
            "case.yaml:4: gone.tif: No such",
        ),
        (
            "[{box: {min: [0, 0, 0], max: [0.4, 0.4, 0.4]}}]",
            "[{level: -1}]",
            ":6: there is no water",
        ),
        (
            "base: [0.6, 0.2, 0], radius: 0.08",
            "base: [0, 0, 0], radius: 1",
            ":6: there is no water",
        ),
        ("[0.3, 0.2]", "[3, 0.2]", 'case.yaml:8: probe "gauge" is outside the domain'),
        ("name: pier", "name: a pier", "case.yaml:5: the name"),
        ("model: sph", "model: shp", 'case.yaml:2: there is no model "shp"'),
        ("time: {duration: 0.6}", "time: {duration: 0.6", "case.yaml:8"),
        ("time: {duration: 0.6}", "", '"time"'),
        (
            "time:",
            "boundaries: {x_min: periodic}\ntime:",
            ":7: x_min is periodic, so x_max must be",
        ),
    ],
)
def test_bad_input_is_named_and_leaves_earlier_results(spindrift, old, new, message):
    spindrift.write("case.nc", "earlier results")
    process = spindrift("run", spindrift.write("case.yaml", DAM_BREAK.replace(old, new)))
    assert process.returncode == 2 and message in process.stderr, process.stderr
    assert (spindrift.folder / "case.nc").read_text() == "earlier results"


@pytest.mark.parametrize(
    "words, message",
    [
        (["walk"], "unknown command"),
        (["run"], "missing CASE.yaml"),
        (["run", "case.yaml", "--fast"], "unknown option --fast"),
        (["run", "case.yaml", "--threads", "two"], "whole number"),
        (["run", "case.yaml", "--backend", "gpu"], "no back end"),
        (["run", "case.yaml", "--set", "time.duraton=1"], 'did you mean "duration"'),
        (["run", "case.yaml", "-o", "case.yaml"], "overwrite the case"),
        (["run", "case.yaml", "-o", "no/such/folder.nc"], "No such file"),
        (["plot", "case.yaml"], "cannot read this as a result"),
    ],
)
def test_bad_commands(spindrift, words, message):
    spindrift.write("case.yaml", DAM_BREAK)
    process = spindrift(*words)
    assert process.returncode == 2 and message in process.stderr, process.stderr


def test_an_absent_back_end_is_an_error(spindrift):
    absent = [
        line.split()[0] for line in spindrift("devices").stdout.splitlines() if "absent" in line
    ]
    process = spindrift("run", spindrift.write("case.yaml", DAM_BREAK), "--backend", absent[-1])
    assert process.returncode == 2 and f"back end {absent[-1]}" in process.stderr


def test_an_unstable_run_says_when_where_and_what_to_change(spindrift):
    process = spindrift(
        "run",
        spindrift.write("case.yaml", DAM_BREAK),
        "--set",
        "time.step=0.1",
        "--set",
        "probes.every=0.1",
    )
    assert process.returncode == 1
    assert all(s in process.stderr for s in ("unstable at t = 0.", "near x = ", "time.step"))
    with netCDF4.Dataset(spindrift.folder / "case.nc") as kept:
        assert kept["depth"][0, 1, 1] == pytest.approx(0.4, abs=0.01)


def test_the_example_runs_and_check_shows_its_settings(spindrift):
    example = spindrift("init", "sph").stdout
    particles = spindrift.run(example, BRIEF).summary["particles"]
    report = spindrift("check", "case.yaml", "--set", "gravity=981 cm/s2").stdout
    assert all(s in report for s in (f"particles: {particles}", "gravity: 9.81", "memory: "))


def test_the_demo_is_a_valid_case(spindrift):
    assert spindrift("check", ROOT / "inputs" / "coast" / "coast.yaml").returncode == 0


def test_the_result_follows_the_interface(spindrift):
    result = spindrift.run(DAM_BREAK, "time.duration=0.25")
    assert set(result.summary) >= {
        "model",
        "backend",
        "device",
        "threads",
        "ranks",
        "steps",
        "seconds",
        "updates",
        "particles",
        "peak_memory_bytes",
        "stages",
        "output",
    }
    assert result["time"] == pytest.approx([0, 0.1, 0.2, 0.25])
    assert list(result["probe"]) == ["gauge", "face"]
    assert np.isnan(result["depth"][0, :, -1]).all()
    with netCDF4.Dataset(result.path) as dataset:
        assert (dataset.Conventions, dataset.case, dataset.spindrift_format) == (
            "CF-1.10",
            DAM_BREAK,
            1,
        )
        assert dataset["water_level"].dimensions == ("time", "y", "x")
        assert dataset["probe_u"].dimensions == ("probe", "probe_time")
        assert all(
            v.long_name and (v.name == "probe" or v.units) for v in dataset.variables.values()
        )


@pytest.mark.skipif(not shutil.which("gdallocationinfo"), reason="needs GDAL's programs")
def test_gdal_finds_a_probe_at_its_place_on_earth(spindrift):
    result = spindrift.run("""
        model: sph
        crs: EPSG:32631
        spacing: 2
        domain: {min: [499980, -20, 0], max: [500060, 20, 30]}
        terrain: {profile: [[499980, 0], [500060, 8]]}
        water: [{level: 10}]
        time: {duration: 0.01}
        probes: {points: {equator: {lat: 0, lon: 3}}}
        """)
    found = subprocess.check_output(
        ["gdallocationinfo", "-valonly", "-wgs84", f"NETCDF:{result.path}:max_depth", "3", "0"]
    )
    assert result["probe_depth"][0, 0] == pytest.approx(8, abs=0.1)
    assert float(found) == pytest.approx(8, abs=0.4)


def test_each_kind_of_picture_is_drawn_and_differs(spindrift):
    write_flood_and_ebb(spindrift)
    space, plane = spindrift.run(DAM_BREAK, BRIEF).path, spindrift.run(INFLOW, BRIEF).path
    spindrift.write("seen.csv", "t (ms);Gauge (cm)\n0;38,5\n20;37\n")
    pictures = set()
    for words in (
        [space],
        [space, "--var", "depth", "--time", "0"],
        [space, "--range", "0,1"],
        [space, "--var", "water_level", "--slice", "y=0.2"],
        [space, "--var", "runup"],
        [space, "--var", "probe_pressure"],
        [space, "--observed", "seen.csv"],
        [space, "--observed", "seen.csv", "--match", "face=gauge"],
        [plane],
    ):
        process = spindrift("plot", *words, "-o", "p.png")
        picture = (spindrift.folder / "p.png").read_bytes()
        assert (
            process.returncode == 0 and picture.startswith(b"\x89PNG") and picture not in pictures
        )
        pictures.add(picture)
    assert 'did you mean "depth"' in spindrift("plot", space, "--var", "dept").stderr
    assert spindrift("plot", space, "--time", "99").returncode == 2


def test_a_series_of_one_record_is_drawn(spindrift):
    result = spindrift.run(DAM_BREAK, BRIEF, "output=null", "probes=null")
    drawn = []
    for limits in "0,1", "2,3":  # the volume is within the first only
        spindrift("plot", result.path, "--var", "water_volume", "--range", limits, "-o", "p.svg")
        picture = (spindrift.folder / "p.svg").read_text()
        drawn.append(len(re.findall(r'stroke-width(:|=")1\.5', picture)))
    assert drawn == [1, 0]


def test_set_keeps_a_shorthand_unless_it_names_an_alternative(spindrift):
    write_flood_and_ebb(spindrift)
    spindrift.write("case.yaml", INFLOW.replace("{file: wave.csv}}", "wave.csv}, x_max: wall"))
    report = spindrift(
        "check",
        "case.yaml",
        "--set",
        "boundaries.x_min.wave.scale=0.5",
        "--set",
        "boundaries.x_max.piston=wave.csv",
    ).stdout
    assert "x_min.wave.file: wave.csv" in report and "x_max.kind" not in report
