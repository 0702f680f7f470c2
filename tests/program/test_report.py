"""The figures of `report`, against those worked out here from the result file."""

import csv
import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest

RELEASED = Path(__file__).parents[1] / "released" / "0e449a3"
STREET = """
model: flood
title: A "quoted" title
grid: {min: [0, 0], max: [60, 600], spacing: 2}
terrain: {elevation: 7}
density: 1025
solids: [{buildings: row.csv}, {name: pier, box: {min: [50, 10], max: [54, 16]}}]
water: [{box: {min: [0, 0, 7], max: [20, 600, 11]}}]
time: {duration: 5}
probes: {every: 0.5, points: {"=a,b": [26, 300]}}
"""


def read(path):
    with netCDF4.Dataset(path) as dataset:
        return {name: v[:] if v.dtype == str else np.ma.filled(v[:].astype(float), np.nan)
                for name, v in dataset.variables.items()}


def report(spindrift, path):
    process = spindrift("report", path, "--json")
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


@pytest.fixture
def street(spindrift):
    spindrift.write("row.csv", "WKT,height,id\n" + "".join(
        f'"POLYGON(({x} {y},{x + 6} {y},{x + 6} {y + 8},{x} {y + 8},{x} {y}))",9,{900 + k}\n'
        for k, (x, y) in enumerate((42 - k // 2 * 2, 30 * k + 20) for k in range(15))))
    return spindrift.run(STREET)


def test_the_figures_of_a_flood(spindrift, street):
    figures = report(spindrift, street.path)
    assert (figures["model"], figures["title"]) == ("flood", 'A "quoted" title')
    hazard, = figures["hazard"]
    land = np.isfinite(street["flood_depth"])
    assert hazard["flooded_area"] == 4 * land.sum() > 0
    assert hazard["area_deeper_than_2_m"] == 4 * (street["flood_depth"] > 2).sum()
    assert hazard["highest_flooded_ground"] == 7
    assert hazard["first_arrival"] == pytest.approx(street["arrival_time"][land].min())
    assert [row["id"] for row in figures["buildings"]] == list(range(900, 915))
    for row, flux, force in zip(figures["buildings"], street["building_max_momentum_flux"],
                                street["building_peak_force"]):
        assert row["code_drag"] == pytest.approx(1025 * 2 * 8 * flux / 2, rel=0.01)
        assert row["code_impulse"] == pytest.approx(1.5 * row["code_drag"])
        assert row["peak_over_code_drag"] == pytest.approx(force / row["code_drag"])
    assert figures["solids"][0]["name"] == "pier"
    assert figures["units"]["buildings"]["peak_moment"] == "N m"
    speed, = (row for row in figures["probes"] if row["variable"] == "speed")
    assert speed["greatest"] == pytest.approx(np.hypot(street["probe_u"], street["probe_v"]).max())
    fastest, = (row for row in figures["fields"] if row["name"] == "max_speed")
    at = street["y"] == fastest["y"], street["x"] == fastest["x"]
    assert street["max_speed"][at] == np.nanmax(street["max_speed"])


def test_the_table_has_every_figure_and_the_text_has_the_highest(spindrift, street):
    assert spindrift("report", street.path, "-o", "all.csv").stdout == ""
    with open(spindrift.folder / "all.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    forces = [row for row in rows if (row["table"], row["quantity"]) == ("buildings", "peak_force")]
    assert [float(row["value"]) for row in forces] == pytest.approx(street["building_peak_force"])
    assert {row["units"] for row in forces} == {"N"}
    assert {row["name"] for row in rows if row["table"] == "probes"} == {"'=a,b"}
    lines = spindrift("report", street.path).stdout.splitlines()
    first = lines.index("Loads on buildings: the highest 12 of 15 rows; -o and --json give all")
    assert int(lines[first + 3].split()[0]) == np.argmax(street["building_peak_force"]) + 1
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize("name", ["sph_town", "wind_stations", "plume_ranked", "puff_ranked",
                                  "lattice_solids", "dsmc_body"])
def test_every_model_is_reported(spindrift, name):
    path = RELEASED / f"{name}.nc"
    figures, stored = report(spindrift, path), read(path)
    probes = list(stored.get("probe", []))
    assert figures["fields"] and figures["series"] and ("ranked" in figures) == ("ranked" in name)
    for row in figures["series"]:
        assert row["mean"] == pytest.approx(np.nanmean(stored[row["name"]]))
    for row in figures["fields"]:
        values = stored[row["name"]]
        values = values[-1] if figures["model"] in ("dsmc", "lattice") else values
        assert [row["least"], row["greatest"]] == pytest.approx(
            [np.nanmin(values), np.nanmax(values)], 1e-6, 0)
    for row in figures.get("ranked", []):
        assert row["value"] == pytest.approx(
            stored["probe_" + row["variable"]][probes.index(row["name"])], 1e-6, 0)
    for row in figures.get("probes", []):
        if "probe_" + row["variable"] in stored:
            values = stored["probe_" + row["variable"]][probes.index(row["name"])]
            assert row["greatest"] == pytest.approx(np.nanmax(values), 1e-6, 0)


@pytest.mark.parametrize("words, message", [
    (["sph-particles.nc"], "only particles"), (["sph.nc", "-o", "a.txt"], "must end with .csv"),
    (["sph_ranks.nc", "-o", "piston.csv"], "is an input"), (["piston.csv"], "cannot read this"),
    (["sph.nc", "-o", "nowhere/a.csv"], "cannot write")])
def test_a_bad_request_is_refused(spindrift, words, message):
    for name in "sph-particles.nc", "sph.nc", "sph_ranks.nc", "piston.csv":
        shutil.copy(RELEASED / name, spindrift.folder)
    process = spindrift("report", *words)
    assert process.returncode == 2 and message in process.stderr
