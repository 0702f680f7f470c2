"""Solids from STL and OBJ files."""

import struct

import numpy as np
import pytest
from PIL import Image

TANK = """
model: sph
spacing: 0.05
domain: {min: [0, 0, 0], max: [1.4, 0.5, 1]}
water: [{box: {min: [0, 0, 0], max: [0.5, 0.5, 0.3]}}]
time: {duration: 1}
probes: {every: 0.1, points: {before: [0.3, 0.25], behind: [1.2, 0.25]}}
"""
FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def corners(low, high):
    return np.array(
        [[x, y, z] for x in (low[0], high[0]) for y in (low[1], high[1]) for z in (low[2], high[2])]
    )


def box_triangles(low, high):
    return [corners(low, high)[[face[0], face[k], face[k + 1]]] for face in FACES for k in (1, 2)]


def text_stl(triangles):
    facets = "".join(
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {x} {y} {z}\n" for x, y, z in triangle)
        + "endloop\nendfacet\n"
        for triangle in triangles
    )
    return f"solid a\n{facets}endsolid a\n"


def binary_stl(triangles):
    return (
        b"solid".ljust(80)
        + struct.pack("<I", len(triangles))
        + b"".join(struct.pack("<12fH", 0, 0, 0, *triangle.ravel(), 0) for triangle in triangles)
    )


def obj(points, faces):
    return "".join(
        [f"v {x} {y} {z}\n" for x, y, z in points]
        + ["f " + " ".join(f"{k + 1}//1" for k in face) + "\n" for face in faces]
    )


def test_every_format_gives_the_solid_of_a_box(spindrift):
    low, high = np.array([0.7, 0.12, -0.2]), np.array([0.93, 0.38, 0.2])
    spindrift.write("text.stl", text_stl(box_triangles(low, high)))
    (spindrift.folder / "mm.STL").write_bytes(binary_stl(box_triangles(1000 * low, 1000 * high)))
    spindrift.write("y_up.obj", obj([(x - 5, z, -y) for x, y, z in corners(low, high)], FACES))

    def run(shape):
        return spindrift.run(
            TANK, f"solids=[{{name: a, {shape}}}]", "water=[{level: 0.35}]", "time.duration=0.3"
        )

    box = run(f"box: {{min: {low.tolist()}, max: {high.tolist()}}}")
    for mesh in (
        "text.stl",
        "{file: mm.STL, scale: 1 mm}",
        "{file: y_up.obj, up: y, offset: [5, 0, 0]}",
    ):
        result = run(f"mesh: {mesh}")
        assert result["water_volume"][0] == pytest.approx(box["water_volume"][0], rel=0.002)
        assert result["a_force_z"][-1] == pytest.approx(box["a_force_z"][-1], rel=0.05)
        assert "not closed" not in result.messages


@pytest.mark.parametrize("thickness", [0, 0.005, 0.06])
def test_a_thin_wall_holds_water_and_a_door_lets_it_through(spindrift, thickness):
    def run(width):
        faces = FACES if thickness else FACES[:1]
        spindrift.write("wall.obj", obj(corners((0, -0.2, -0.1), (thickness, width, 1)), faces))
        return spindrift.run(
            TANK, "solids=[{mesh: {file: wall.obj, turn: 10, offset: [0.8, 0, 0]}}]"
        )

    shut, ajar = run(0.7), run(0.25)
    assert np.isnan(shut["max_depth"][:, shut["x"] > 0.9]).all()
    assert ajar["probe_depth"][1].max() > 0.02
    assert ("not closed" in shut.messages) == (thickness == 0)


def test_the_outline_of_a_mesh_is_its_floor_plan(spindrift):
    def ring_areas(result):
        corners = np.c_[result["outline_x"], result["outline_y"]]
        rings = np.split(corners, np.flatnonzero(np.isnan(corners[:, 0])) + 1)[:-1]
        return [np.cross(ring[:-1], np.roll(ring[:-1], -1, axis=0)).sum() / 2 for ring in rings]

    # Four walls 0.1 m thick, as one ring-shaped surface, under a roof.
    turn = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    section = [(0, -0.2), (0, 0.4), (0.1, 0.4), (0.1, -0.2)]
    points = [(0.95 + x * (0.35 - inset), 0.25 + y * (0.2 - inset), z)
              for x, y in turn for inset, z in section]
    faces = [[4 * ((side + a) % 4) + (k + b) % 4 for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
             for side in range(4) for k in range(4)]
    spindrift.write("walls.obj", obj(points, faces))
    spindrift.write("roof.stl", text_stl(box_triangles((0.55, 0, 0.4), (1.35, 0.5, 0.5))))
    result = spindrift.run(TANK, "solids=[{mesh: walls.obj}, {mesh: roof.stl}]",
                           "time.duration=0.01")
    assert sorted(ring_areas(result)) == pytest.approx([-0.5 * 0.2, 0.7 * 0.4], rel=0.02)


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("a.obj", b"v 0 0 0\nv 1 0 0\nf 1 2 3\n", 'a.obj:3: there is no vertex "3"'),
        ("a.obj", b"v 0 0\n", "a.obj:1: a vertex needs three numbers"),
        ("a.obj", b"# nothing\n", "no triangles"),
        ("a.stl", text_stl(box_triangles((0, 0, 0), (1, 1, 1))).encode()[:-50], "cut short"),
        ("a.stl", binary_stl(box_triangles((0, 0, 0), (1, 1, 1)))[:-60], "cut short"),
        (
            "a.stl",
            binary_stl(box_triangles((0, 0, 0), (900, 900, 900))),
            "too large for this spacing",
        ),
        ("a.ply", b"ply", ".stl or .obj"),
    ],
    ids=range(7),
)
def test_a_bad_mesh_is_refused(spindrift, name, content, message):
    (spindrift.folder / name).write_bytes(content)
    assert message in spindrift.refuse(TANK, f"solids=[{{mesh: {name}}}]")


def test_a_map_shows_the_water_under_a_roof(spindrift):
    def blue_pixels(*solids):
        solids = "{box: {min: [1.2, 0.1, 0], max: [1.3, 0.2, 0.4]}}", *solids
        result = spindrift.run(TANK, f"solids=[{', '.join(solids)}]", "time.duration=0.01")
        process = spindrift("plot", result.path, "--var", "depth", "-o", "a.png")
        assert process.returncode == 0, process.stderr
        pixels = np.array(Image.open(spindrift.folder / "a.png").convert("RGB"), int)
        return np.sum(pixels[..., 2] > pixels[..., 0] + 40)

    spindrift.write("roof.stl", text_stl(box_triangles((0.1, 0.1, 0.5), (0.4, 0.4, 0.6))))
    assert blue_pixels("{mesh: roof.stl}") == pytest.approx(blue_pixels(), rel=0.02)
