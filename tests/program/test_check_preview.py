"""What `check` foretells, against the run itself."""

import re
import time

import netCDF4
import pytest

BRIEF = {"sph": ["spacing=0.1", "output.every=0.05", "time.duration=2"],
         "flood": ["time.duration=3 min"], "plume": ["time.duration=20 min", "particles=2000"],
         "lattice": ["time.steps=100"], "dsmc": ["time={duration: 5.0e-6}"]}


def figure(text, name):
    return re.search(rf"^{name}: (.*)", text, re.M)[1]


@pytest.mark.parametrize("model", ["sph", "flood", "wind", "plume", "puff", "lattice", "dsmc"])
def test_the_steps_and_the_size_are_roughly_right(spindrift, model):
    case, settings = spindrift("init", model).stdout, BRIEF.get(model, [])
    said = spindrift("check", spindrift.write("case.yaml", case),
                     *(word for setting in settings for word in ("--set", setting))).stdout
    began = time.monotonic()
    result = spindrift.run(case, *settings, threads=1)
    elapsed = time.monotonic() - began
    assert result.summary["seconds"] < result.summary["seconds_total"] < elapsed + 0.1
    assert 1 / 4 < float(figure(said, "rough_steps")) / result.summary["steps"] < 4
    number, unit = figure(said, "results").split()[1:3]
    with netCDF4.Dataset(result.path) as dataset:
        stored = sum(4 * variable.size for variable in dataset.variables.values())
        x = dataset["lon" if "lon" in dataset.variables else "x"][:]
    assert float(number) * 1e3 ** ("kMG".index(unit[0]) + 1) == pytest.approx(1e5 + stored, rel=0.3)
    low, high = map(float, re.match(r"\w+ from (\S+) to ([^ ,]+)", figure(said, "extent")).groups())
    assert [low, high] == pytest.approx([x[0], x[-1]], abs=x[1] - x[0])


@pytest.mark.parametrize("crs, name", [("EPSG:32654", "WGS 84 / UTM zone 54N (EPSG:32654)"),
                                       ("null", "none")])
def test_the_projection_is_named(spindrift, crs, name):
    case = spindrift.write("case.yaml", spindrift("init", "sph").stdout)
    assert figure(spindrift("check", case, "--set", f"crs={crs}").stdout, "projection") == name
