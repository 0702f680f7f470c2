"""What holds for the probes and records of every model."""

import numpy as np
import pytest

AIR = """
terrain: {elevation: 0}
grid: {min: [0, 0], max: [400, 400], top: 200, spacing: 20, vertical_spacing: 10}
weather: {wind: {speed: 4, direction: 270, height: 10}, roughness: 0.1, stability: D}
solids: [{box: {min: [160, 160, 0], max: [240, 240, 40]}}]
time: {duration: 20}
"""
RELEASE = AIR + "species: {gas: {}}\nsources: [{at: [40, 100, 10], rate: {gas: 1}}]\n"
# A case, a place in the open, a place in its solid, and a series.
MODELS = {
    "sph": ("""
spacing: 0.1
domain: {min: [0, 0, 0], max: [2, 1, 1]}
solids: [{box: {min: [1, 0.2, 0], max: [1.6, 0.8, 1]}}]
water: [{level: 0.4}]
time: {duration: 0.05}
""", [0.5, 0.25], [1.3, 0.5], "probe_depth"),
    "wind": (AIR, [60, 100], [200, 200], "probe_speed"),
    "plume": (RELEASE + "particles: 2000\n", [60, 100], [200, 200], "probe_gas_mean"),
    "puff": (RELEASE, [60, 100], [200, 200], "probe_gas_mean"),
    "dsmc": ("""
gas: argon
domain: {min: [0, 0], max: [0.001, 0.001]}
grid: {cells: [8, 8]}
initial: {pressure: 20 Pa, temperature: 300}
boundaries: {x_min: periodic, x_max: periodic, y_min: periodic, y_max: periodic}
solids: [{circle: {centre: [0.0005, 0.0005], radius: 0.0003}}]
time: {duration: 1.0e-6}
""", [0.0001, 0.00005], [0.0005, 0.0005], "probe_temperature"),
}


@pytest.fixture(params=MODELS)
def model(request):
    case, *rest = MODELS[request.param]
    return f"model: {request.param}{case}", *rest


def test_a_table_gives_what_points_do(spindrift, model):
    case, (x, y), _, series = model
    spindrift.write("sites.csv", f"y,name,x\n{y},row,{x}\n")
    result = spindrift.run(case + f"probes: {{points: {{point: [{x}, {y}]}}, file: sites.csv}}")
    assert list(result["probe"]) == ["point", "row"]
    np.testing.assert_allclose([result["probe_x"], result["probe_y"]], [[x, x], [y, y]])
    assert result[series][0, -1] == result[series][1, -1] > 0
    assert "probe" not in result.messages.split(" steps in ")[0]


def test_a_probe_in_a_solid_is_named_with_its_line(spindrift, model):
    case, (x, y), inside, _ = model
    spindrift.write("sites.csv", "name,x,y\nfree,{},{}\nwalled,{},{}\n".format(x, y, *inside))
    result = spindrift.run(case + f"probes:\n  file: sites.csv\n  points: {{buried: {inside}}}")
    line = case.count("\n") + 3
    assert [text for text in result.messages.splitlines() if "inside a solid" in text] == [
        f'warning: case.yaml:{line}: probe "buried" is inside a solid',
        'warning: sites.csv:3: probe "walled" is inside a solid']


def test_a_name_is_used_once(spindrift, model):
    case, (x, y), _, _ = model
    spindrift.write("sites.csv", f"name,x,y\na,{x},{y}\n")
    assert 'two probes are called "a"' in spindrift.refuse(
        case + f"probes: {{points: {{a: [{x}, {y}]}}, file: sites.csv}}")


def test_too_many_records_are_refused(spindrift, model):
    case, place, _, _ = model
    # Fixed steps hold one record each at the most, so that takes many steps too.
    length = ["time={duration: 1, step: 1.0e-9}"] if "dsmc" in case else []
    probes = f"probes: {{every: 1.0e-11, points: {{a: {place}}}}}"
    message = spindrift.refuse(case + probes, *length)
    assert f"case.yaml:{case.count(chr(10)) + 1}: every is 1e-11" in message
    assert "the most is 1e+08" in message


@pytest.mark.parametrize("name", ["wind", "plume", "puff", "dsmc"])
def test_an_interval_without_probes_is_warned_of(spindrift, name):
    result = spindrift.run(f"model: {name}{MODELS[name][0]}probes: {{every: 1}}")
    assert '"every" has no effect: there are no probes' in result.messages


def test_a_slice_takes_x_and_z(spindrift):
    spindrift.write("sites.csv", "name,x,z [cm]\ngauge,0.5,\nsensor,0.5,10\n")
    result = spindrift.run("model: sph\nspacing: 0.05\ndomain: {min: [0, 0], max: [1, 1]}\n"
                           "water: [{level: 0.5}]\ntime: {duration: 0.5}\n"
                           "probes: {file: sites.csv}")
    np.testing.assert_allclose(result["probe_z"], [np.nan, 0.1])
    np.testing.assert_allclose(result["probe_pressure"][:, -1], [9810 * 0.5, 9810 * 0.4], 0.05)
