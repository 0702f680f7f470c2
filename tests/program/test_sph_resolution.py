"""Warnings of what the spacing cannot resolve: each has its place, and goes at a finer spacing."""

import re

import pytest

WEIR = """
model: sph
spacing: 1
domain: {min: [100, 0], max: [140, 12]}
solids: [{box: {min: [130, 0], max: [135, 5]}}]
water: [{box: {min: [100, 0], max: [130, 6]}}]
time: {duration: 2}
"""
TOWN = """
model: sph
spacing: 1
domain: {min: [0, 0, 0], max: [40, 40, 8]}
water: [{level: 4}]
time: {duration: 1}
"""
DIKE = "terrain={profile: [[100, 0], [126, 0], [130, 5], [135, 5], [139, 0], [140, 0]]}"
SLANT = "solids=[{polygon: {points: [[10, 10], [30, 30], [29.6, 30.4], [9.6, 10.4]], top: 8}}]"
STREET = ("solids=[{box: {min: [10, 10, 0], max: [20, 20, 8]}},"
          "{box: {min: [22, 10, 0], max: [30, 20, 8]}}]")


def warnings(spindrift, case, *settings):
    spindrift.write("shed.csv", 'WKT,height\n"POLYGON((20 20,28 26,26.8 27.6,18.8 21.6,20 20))",9')
    process = spindrift("check", spindrift.write("case.yaml", case),
                        *(word for setting in settings for word in ("--set", setting)))
    assert process.returncode == 0, process.stderr
    return process.stderr.splitlines()


def place(message):
    return [float(number) for number in re.findall(r"[xyz] = (\S+) m", message)]


@pytest.mark.parametrize("case, settings, words, near", [
    (WEIR, [], "only 1 m of water over it, so its overflow", [130, 5]),
    (WEIR, ["solids=[]", DIKE], "overflow", [131, 5]),
    (TOWN, [STREET], "is 2 m wide", [21, 15]),
    (TOWN, ["solids=[{buildings: shed.csv}]"], "is 2 m across", [23.4, 23.8]),
    (TOWN, ["solids=[{name: a, circle: {centre: [9, 7], radius: 1}}]"], "is 2 m across", [9, 7]),
    (TOWN, [SLANT], "is 0.566 m thick", None),
    (WEIR, ["solids=[{polygon: {points: [[132, 0], [132.5, 0], [138.5, 9], [138, 9]]}}]"],
     "is 0.416 m thick", None),
    (WEIR, ["solids=[]", "water=[{level: 2}]", "terrain={profile: [[100, 2], [140, 0]]}"],
     "depth of", [140, 2])])
def test_check_names_the_place_and_a_spacing_that_will_do(spindrift, case, settings, words, near):
    message, = warnings(spindrift, case, *settings)
    assert message.startswith("warning: case.yaml:3: ") and words in message
    assert len(place(message)) == 2
    assert near is None or place(message) == pytest.approx(near, abs=5 if "wide" in words else 2)
    finer = 0.9 * float(re.search(r"a spacing of (\S+) m or less", message)[1])
    assert warnings(spindrift, case, *settings, f"spacing={finer}") == []


@pytest.mark.parametrize("solids", [
    "{box: {min: [10, 10, 0], max: [20, 20, 8]}}, {box: {min: [20, 12, 0], max: [30, 25, 8]}}",
    "{name: wall, box: {min: [10, -1e6, 0], max: [11, 1e6, 8]}}",
    "{polygon: {points: [[5, 5], [30, 5], [30, 10], [10, 10], [10, 30], [5, 30]], top: 8}}",
    "{polygon: {points: [[5, 5], [30, 5], [5, 20]], top: 8}}"])
def test_corners_and_walls_that_touch_get_no_warning(spindrift, solids):
    assert warnings(spindrift, TOWN, f"solids=[{solids}]") == []


def test_a_run_warns_of_what_the_water_came_to(spindrift):
    surge = "water=[{box: {min: [100, 0], max: [115, 5]}}]"
    low = "solids=[{box: {min: [130, 0], max: [140, 4]}}]", "time.duration=5"
    assert warnings(spindrift, WEIR, surge, *low) == []
    assert "the crest at x = 130 m, z = 4 m had only" in spindrift.run(WEIR, surge, *low).messages
    far = spindrift.run(WEIR, "water=[{box: {min: [100, 0], max: [103, 4]}}]", "time.duration=8",
                        "boundaries.x_max=outfall", "solids.0.name=wall")
    assert "the structure at x = 132.5 m, z = 0 m stood in a depth of" in far.messages
