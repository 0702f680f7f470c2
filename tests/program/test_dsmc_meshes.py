"""Meshes and buildings as solids."""

import json

import numpy as np
import pytest
from dsmc_cases import (BOX, DEEP, DENSITY, FLUX, MASS, MM, PRESSURE, assert_equilibrium, ball, obj,
                        particles)
from pytest import approx

MESH = "solids=[{name: a, mesh: {file: a.obj, scale: 1 mm}}]"
MIRRORS = *DEEP, "boundaries.x_min=symmetry", "boundaries.x_max=symmetry"
FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6],
                  [0, 2, 6, 4], [1, 5, 7, 3]])


def quads(corners):
    return np.reshape(corners, (-1, 4, 3))[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def box(low, high):
    return quads(np.array(np.meshgrid(*zip(low, high), indexing="ij")).reshape(3, 8).T[FACES])


def potato(seed):
    """A closed surface with dents, in mm, about the middle of the domain."""
    waves = np.random.default_rng(seed).normal(0, 4, (3, 3))
    triangles = ball(2)
    return 0.5 + triangles * (0.3 + 0.05 * np.sin(triangles @ waves).sum(axis=2, keepdims=True))


def normals(triangles):
    """As long as the areas."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def windings(triangles, points):
    """By solid angles: 1 inside and 0 outside."""
    rays = triangles[:, :, None] - points
    a, b, c = (rays / np.linalg.norm(rays, axis=3, keepdims=True)).transpose(1, 0, 2, 3)
    angles = np.arctan2(np.sum(a * np.cross(b, c), 2), 1 + np.sum(a * b + b * c + c * a, 2))
    return angles.sum(axis=0) / (2 * np.pi)


def solid_volume(result):
    return 1 - np.nansum(result["cell_volume"]) / MM**3


@pytest.mark.parametrize("seed", range(2))
def test_a_mesh_has_true_volumes_and_holds_no_molecule(spindrift, seed):
    triangles = potato(seed)
    flipped = np.random.default_rng(seed).random(len(triangles)) < 0.5
    spindrift.write("a.obj", obj(np.where(flipped[:, None, None], triangles[:, ::-1], triangles)))
    result = spindrift.run(BOX, *DEEP, MESH, "output.particles_every=2e-5", "particles_per_cell=30",
                           f"grid.stretch=[{0.2 * seed}, 0, {-0.1 * seed}]")
    assert "not closed" not in result.messages
    assert solid_volume(result) == approx(np.linalg.det(triangles).sum() / 6, abs=1e-6)
    assert result["a_area"] / MM**2 == approx(np.linalg.norm(normals(triangles), axis=1), rel=1e-4)
    assert result["a_z"] / MM == approx(triangles[..., 2].mean(axis=1))
    seen = particles(result)
    assert np.ptp(seen["particle_count"]) == 0
    points = np.stack([seen[a] / MM for a in "xyz"], 1)
    assert windings(triangles, points[np.linalg.norm(points - 0.5, axis=1) < 0.46]).max() < 0.5
    assert_equilibrium(result, "a")


def test_overlapping_parts_cut_each_cell_as_boxes_do(spindrift):
    """One has faces on those of cells and of the domain, and one reaches far outside."""
    boxes = [([0.2, 0.2, 0], [0.6, 0.6, 0.4]), ([0.47, 0.33, 0.31], [90, 0.52, 0.77])]
    spindrift.write("a.obj", obj(np.concatenate([box(*each) for each in boxes])))
    result = spindrift.run(BOX, *MIRRORS, MESH, "particles_per_cell=50")
    solids = [{"box": {"min": [MM * x for x in low], "max": [MM * x for x in high]}}
              for low, high in boxes]
    exact = spindrift.run(BOX, *MIRRORS, f"solids={json.dumps(solids)}", "time.duration=2e-7")
    assert result["cell_volume"] == approx(exact["cell_volume"], rel=1e-4, abs=0, nan_ok=True)
    outside = 0.16 * 5 + 0.19 * 0.46 + 2 * 0.53 * (0.19 + 0.46)
    hidden = 2 * (0.13 * 0.19 + 0.13 * 0.09 + 0.19 * 0.09)
    assert result["a_area"].sum() / MM**2 == approx(outside - hidden, rel=0.003)
    assert_equilibrium(result, "a")
    assert result["a_force_z"][0] == approx(-PRESSURE * 0.16 * MM**2, rel=0.05)


CUBE = box([0.2] * 3, [0.6] * 3)
CORE = box([0.3] * 3, [0.5] * 3)
UNTIDY = {  # triangles, volume, area in the gas
    "hollow": ([CUBE, CORE[:, ::-1]], 0.064 - 0.008, 0.96 + 0.24),
    "hollow, inside out": ([CORE, CUBE[:, ::-1]], 0.064 - 0.008, 0.96 + 0.24),
    "a part within": ([CUBE, CORE], 0.064, 0.96),
    "a ball in a cavity": ([CUBE, CORE[:, ::-1], box([0.35] * 3, [0.45] * 3)], 0.057, 1.26),
    "one corner shared": ([CUBE, box([0.2] * 3, [0.8, 0.4, 0.4])], 0.072, 1.12),
    "one edge shared": ([CUBE, box([0.2] * 3, [0.8, 0.4, 0.6])], 0.080, 1.20),
    "one face shared": ([CUBE, box([0.6, 0.2, 0.2], [0.8, 0.6, 0.6])], 0.096, 1.28),
    "a triangle twice": ([CUBE, CUBE[:1]], 0.064, 0.96),
    "all twice": ([CUBE, CUBE[:, ::-1]], 0.064, 0.96),
    "no area": ([CUBE, CUBE[:, [0, 1, 1]]], 0.064, 0.96),
    "a fin": ([CUBE, [[[0.6, 0.6, 0.2], [0.6, 0.6, 0.6], [0.9, 0.6, 0.6]]]], 0.064, 1.08)}


@pytest.mark.parametrize("name", UNTIDY)
def test_meshes_as_cad_programs_write_them(spindrift, name):
    pieces, volume, area = UNTIDY[name]
    spindrift.write("a.obj", obj(np.concatenate(pieces)))
    result = spindrift.run(BOX, *DEEP, MESH, "particles_per_cell=100", "time.duration=2e-5",
                           "grid.cells=[4, 4, 4]")
    assert ("not closed" in result.messages) == (name == "a fin")
    assert solid_volume(result) == approx(volume, abs=1e-5)
    assert result["a_area"].sum() / MM**2 == approx(area, rel=0.01)
    assert_equilibrium(result, "a")


@pytest.mark.parametrize("first", [0, 3, 4])
def test_a_concave_face_is_cut_within_itself(spindrift, first):
    outline = np.roll([[1, 1], [9, 1], [9, 9], [7, 9], [7, 3], [3, 3], [3, 9], [1, 9]], first, 0)
    spindrift.write("a.obj", "".join(f"v {x / 10} {y / 10} 0.5\n" for x, y in outline)
                    + "f 1 2 3 4 5 6 7 8\n")
    result = spindrift.run(BOX, *DEEP, MESH, "time.duration=2e-7")
    assert result["a_area"].sum() / MM**2 == approx(2 * 0.4, rel=1e-4)


def test_a_mesh_much_finer_than_the_cells(spindrift):
    triangles = 0.5 + 0.45 * ball(5)
    spindrift.write("a.obj", obj(triangles))
    result = spindrift.run(BOX, *DEEP, MESH, "grid.cells=[2, 1, 3]", "time.duration=2e-7")
    assert solid_volume(result) == approx(np.linalg.det(triangles).sum() / 6, abs=1e-5)


def test_a_crumpled_sheet_lets_nothing_through(spindrift):
    y, z = np.meshgrid(*2 * [np.linspace(-0.1, 1.1, 9)])
    nodes = np.stack([np.random.default_rng(1).uniform(0.25, 0.55, y.shape), y, z], 2)
    corners = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], 2)
    spindrift.write("a.obj", obj(quads(corners)))
    result = spindrift.run(BOX, *DEEP, MESH, "initial=null", "boundaries.x_max=vacuum",
                           "boundaries.x_min={reservoir: {number_density: 1e21, temperature: 300}}",
                           "solids.0.wall.accommodation=0.5", "time.average_from=1.5e-5")
    assert "1 of its parts is not closed" in result.messages
    assert solid_volume(result) == approx(0, abs=1e-9)
    assert result["number_density"][0, ..., 0].mean() == approx(DENSITY, rel=0.04)
    assert not result["number_density"][0, ..., 3:].any()
    assert result["a_force_x"][0] == approx(PRESSURE * MM**2, rel=0.04)


def test_both_faces_of_a_sheet_feel_the_free_molecular_shear(spindrift):
    spindrift.write("a.obj", obj(quads([[-1, 0.5, -1], [-1, 0.5, 2], [2, 0.5, 2], [2, 0.5, -1]])))
    rest = "={reservoir: {number_density: 1e21, temperature: 300}}"
    result = spindrift.run(BOX, *DEEP, MESH, "gas.collisions=none", f"boundaries.y_min{rest}",
                           f"boundaries.y_max{rest}", "solids.0.wall.velocity=[300, 0, -300]")
    shear = FLUX * MASS * 300
    assert result["a_area"].sum() == approx(2 * MM**2, rel=1e-5)
    assert result["a_force_x"][0] == approx(-2 * shear * MM**2, rel=0.02)
    for name in ("a_shear", "a_cross_shear"):  # it faces +y, so anticlockwise is -x
        assert result[name].mean() == approx(shear, rel=0.03)


def footprints(*buildings):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"height": height},
         "geometry": {"type": "Polygon", "coordinates": [[*outline, outline[0]]]}}
        for height, outline in buildings]})


def test_buildings_are_one_solid(spindrift):
    """In a domain of 10 m, with a gas as much thinner. The last is outside it."""
    spindrift.write("town.geojson", footprints(
        (3.3, [[1, 1], [4.5, 1], [1, 4.5]]), (7.1, [[5, 5], [8.5, 5], [8.5, 7], [5, 7]]),
        (12, [[1, 7], [2, 7], [2, 8], [1, 8]]), (5, [[20, 0], [25, 0], [25, 5]])))
    result = spindrift.run(BOX, *DEEP, "domain.max=[10, 10, 10]", "gas.collisions=none",
                           "time={step: 2e-3, duration: 1.6}", "output.particles_every=0.4",
                           "solids=[{name: town, buildings: town.geojson}]")
    assert np.nansum(result["cell_volume"]) == approx(1000 - 6.125 * 3.3 - 7 * 7.1 - 10, rel=1e-6)
    assert result["town_area"].sum() == approx((7 + 3.5 * 2**0.5) * 3.3 + 11 * 7.1 + 40, rel=1e-5)
    assert result["town_top_area"].sum() == approx(6.125 + 7, rel=0.005)
    assert result["town_force_z"][0] == approx(-PRESSURE * 13.125, rel=0.03)
    x, y, z = (particles(result)[name] for name in "xyz")
    assert not np.any((x > 1) & (y > 1) & (x + y < 5.5) & (z < 3.3))
    assert not np.any((x > 5) & (x < 8.5) & (y > 5) & (y < 7) & (z < 7.1))
    assert_equilibrium(result, "town", "town_top")


def test_a_footprint_that_crosses_itself_is_refused_with_its_place(spindrift):
    spindrift.write("town.geojson", footprints((3, [[6, 6], [8, 6], [8, 8]]),
                                               (3, [[1, 1], [3, 3], [3, 1], [1, 3]])))
    message = spindrift.refuse(BOX, *DEEP, "domain.max=[10, 10, 10]",
                               "solids=[{buildings: town.geojson}]")
    assert "town.geojson: feature 1: the outline crosses itself at (2, 2)" in message


def test_a_footprint_that_overshoots_a_corner_loses_its_loop(spindrift):
    spindrift.write("town.geojson",
                    footprints((3, [[2, 2], [6, 2], [6, 6.2], [6.2, 6], [2, 6]])))
    result = spindrift.run("""
        model: sph
        spacing: 0.25
        domain: {min: [0, 0, 0], max: [8, 8, 4]}
        solids: [{buildings: town.geojson}]
        water: [{level: 1}]
        time: {duration: 0.01}""")
    assert "town.geojson: 1 outlines cross themselves" in result.messages
    assert np.sum(result["solid_top"] > 0) * 0.5**2 == 16


@pytest.mark.parametrize("setting, words", [
    ("solids.0.mesh.offset=[1, 0, 0]", 'check "scale" and "offset"'),
    ("solids.0.mesh={file: a.obj, offset: [-0.5, -0.5, -0.5]}", "fill the whole domain"),
    ("solids.0.spin=5", "can spin")])
def test_misplaced_meshes_are_refused(spindrift, setting, words):
    spindrift.write("a.obj", obj(0.5 + 0.3 * ball(1)))
    assert words in spindrift.refuse(BOX, *DEEP, MESH, setting)
