"""Pictures of particles and of loads put their colours in the right places."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

RELEASED = Path(__file__).parents[1] / "released" / "0e449a3"
TWO_BLOCKS = """
model: sph
spacing: 0.1
domain: {min: [0, 0, 0], max: [4, 2, 1]}
water:
  - {box: {min: [0.5, 0.2, 0], max: [1.5, 0.8, 0.5]}}
  - {box: {min: [2.5, 1.2, 0], max: [3.5, 1.8, 0.5]}, velocity: [0, 2, 0]}
time: {duration: 0.02}
output: {particles_every: 0.01}
"""
TWO_HOUSES = """
model: flood
grid: {min: [0, 0], max: [60, 20], spacing: 1}
terrain: {elevation: 0}
solids: [{buildings: houses.csv}, {name: post, box: {min: [2, 2], max: [4, 4]}}]
water: [{box: {min: [0, 0, 0], max: [10, 20, 3]}}]
time: {duration: 1}
"""


def draw(spindrift, path, *words):
    """The picture without its colour bar, as red, green and blue."""
    process = spindrift("plot", path, "-o", "a.png", *words)
    assert process.returncode == 0, process.stderr
    with Image.open(spindrift.folder / "a.png") as image:
        pixels = np.array(image.convert("RGB"), int)
    return np.moveaxis(pixels[:, :int(0.87 * pixels.shape[1])], 2, 0)


def centre(mask):
    """In the frame's width from its left, and in rows from the top."""
    rows, columns = np.nonzero(mask)
    return (columns.mean() / mask.shape[1] * 0.87 * 720 - 72) / 548, rows.mean()


def dark_and_bright(red, green, blue):
    return (blue > green + 30) & (green < 50), (green > blue + 120) & (red > 200)


def test_particles_from_above_and_in_a_slice(spindrift):
    path = str(spindrift.run(TWO_BLOCKS).path).replace(".nc", "-particles.nc")
    slow, fast = map(centre, dark_and_bright(*draw(spindrift, path, "--time", 0)))
    assert [slow[0], fast[0]] == pytest.approx([0.25, 0.75], abs=0.02) and fast[1] < slow[1]
    slow, fast = dark_and_bright(*draw(spindrift, path, "--slice", "y=1.5", "--range", "0,2"))
    assert fast.any() and not slow.any()
    surface, bed = map(centre, dark_and_bright(*draw(
        spindrift, path, "--slice", "y=0.5", "--var", "pressure", "--time", 0)))
    assert surface[1] < bed[1] and bed[0] == pytest.approx(0.25, abs=0.02)
    assert spindrift("plot", path, "-o", "a.gif").returncode == 0
    with Image.open(spindrift.folder / "a.gif") as animation:
        assert animation.n_frames == 3


@pytest.mark.parametrize("name", ["sph", "dsmc_body", "plume_ranks"])
def test_particles_of_any_model_are_drawn_without_their_result(spindrift, name):
    path = shutil.copy(RELEASED / f"{name}-particles.nc", spindrift.folder)
    assert dark_and_bright(*draw(spindrift, path))[0].sum() > 100


@pytest.mark.parametrize("words, message", [
    (["--var", "presure"], 'did you mean "pressure"'), (["--slice", "y=7"], "in that slice"),
    (["--slice", "w=1"], "write it as"), (["--height", "1"], "takes only"),
    (["--time", "9"], "nothing at 9 s")])
def test_a_bad_picture_of_particles_is_refused(spindrift, words, message):
    process = spindrift("plot", RELEASED / "sph-particles.nc", "-o", "a.png", *words)
    assert process.returncode == 2 and message in process.stderr


def test_loads_colour_their_footprints(spindrift):
    spindrift.write("houses.csv", "WKT,height\n" + "".join(
        f'"POLYGON(({x} 7,{x + 6} 7,{x + 6} 13,{x} 13,{x} 7))",9\n' for x in (44, 10)))
    result = spindrift.run(TWO_HOUSES)
    red, green, blue = draw(spindrift, result.path, "--var", "building_peak_force")
    loaded, spared = (blue > green + 50) & (red > green + 50), (green > blue + 100) & (red > 230)
    assert centre(loaded)[0] < 0.25 and centre(spared)[0] > 0.75
    assert loaded.sum() == pytest.approx(spared.sum(), rel=0.1)
    red, green, blue = draw(spindrift, result.path, "--var", "solid_max_depth", "--range", "0,6")
    assert np.nonzero(blue > red + 100)[1].max() / red.shape[1] * 0.87 * 720 == pytest.approx(
        132 + 548 * result["solid_max_depth"][0] / 6, abs=3)
    assert "leave out --time" in spindrift("plot", result.path, "--var", "building_width",
                                           "--time", 1).stderr


def test_pressure_is_drawn_against_height(spindrift):
    result = spindrift.run(TWO_BLOCKS,
                           "solids=[{name: a, box: {min: [0, 0, 0], max: [0.5, 1, 1]}}]")
    red, green, blue = draw(spindrift, result.path, "--var", "solid_peak_pressure")
    wet_face = (red > blue + 100)[:, :red.shape[1] // 2]
    assert np.corrcoef(*np.nonzero(wet_face))[0, 1] > 0.9  # it grows downwards
