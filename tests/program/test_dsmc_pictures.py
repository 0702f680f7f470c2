"""Pictures of rarefied flows, and meshes for ParaView."""

import re

import numpy as np
from dsmc_cases import BOX, DEEP, MM, NOZZLE, ball, obj
from pytest import approx


def drawn(spindrift, result, *options):
    process = spindrift("plot", result.path, "-o", "out.svg", *options)
    assert process.returncode == 0, process.stderr
    return (spindrift.folder / "out.svg").read_text()


def test_outlines_lines_and_scales(spindrift):
    result = spindrift.run(NOZZLE, "initial.pressure=0.5", "boundaries.x_max=vacuum",
                           "particles_per_cell=400", "time.duration=2.5e-7")
    assert result["outline_x"][:3] == approx(np.array([0.6, 1, 1.6]) * MM)
    assert "<image" not in drawn(spindrift, result, "--var", "throat_heat_flux")
    default, log, linear = (drawn(spindrift, result, "--var", "number_density", *scale)
                            for scale in ((), ("--scale", "log"), ("--scale", "linear")))
    assert default == log != linear
    for options, message in ((("--scale", "cubic"), "log or linear"),
                             (("--scale", "log", "--range", "0,1"), "above 0"),
                             (("--scale", "log", "--var", "throat_shear"), "colour bar")):
        assert message in spindrift("plot", result.path, *options).stderr


def test_a_mesh_goes_to_paraview_with_its_results(spindrift):
    spindrift.write("a.obj", obj(ball(1)))
    result = spindrift.run(BOX, *DEEP, "time.duration=2e-6", "solids=[{name: a, mesh: "
                           "{file: a.obj, scale: 0.3 mm, offset: [5e-4, 5e-4, 5e-4]}}]")
    process = spindrift("export", result.path, "--var", "a_pressure", "-o", "a.pvd")
    assert process.returncode == 0, process.stderr
    head, data = (spindrift.folder / "a_0000.vtp").read_bytes().split(b'"raw">_')

    def array(name, kind):
        start = int(re.search(rf'Name="{name}"[^>]* offset="(\d+)"', head.decode())[1])
        size = int(np.frombuffer(data, "u8", 1, start)[0])
        return np.frombuffer(data, kind, size // 8, start + 8)

    assert b'NumberOfPolys="32"' in head and b"<CellData>" in head
    assert list(array("offsets", "i8")) == list(range(3, 97, 3))
    corners = array("points", "f8").reshape(-1, 3)[array("connectivity", "i8")]
    assert corners.reshape(-1, 3, 3) == approx(0.3 * MM * ball(1) + 0.5 * MM, rel=1e-5)
    for name in "pressure", "heat_flux":
        assert array(name, "f8") == approx(result[f"a_{name}"][0])
