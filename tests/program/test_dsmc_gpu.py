"""A GPU against the CPU. Both draw the same random numbers, so they follow the same molecules until
rounding first puts one in another cell."""

import numpy as np
import pytest
from dsmc_cases import BOX, BUSY, DEEP, NOZZLE, ball, obj, read_all


@pytest.mark.parametrize("case, settings", [
    (BUSY, ()),
    (NOZZLE, ("time.duration=2.5e-7",)),
    (BOX, ("time.duration=4e-6", "particles_per_cell=40", "initial.number_density=8e21")),
    (BOX, (*DEEP, "time.duration=2e-6", "particles_per_cell=15", "initial.number_density=4e21",
           "solids=[{name: a, mesh: {file: a.obj, scale: 0.3 mm, offset: [5e-4, 4e-4, 2e-4]}}]"))],
    ids=["busy", "nozzle", "box", "mesh"])
def test_a_gpu_agrees_with_the_cpu(spindrift, gpu, case, settings):
    spindrift.write("a.obj", obj(ball(1)))
    cpu, other = (spindrift.run(case, *settings, backend=name) for name in ("cpu", gpu))
    assert other.summary["collisions"] == cpu.summary["collisions"] > 100
    found = read_all(other.path)
    for name, values in read_all(cpu.path).items():
        scale = np.max(abs(np.nan_to_num(values)))
        np.testing.assert_allclose(found[name], values, atol=1e-3 * scale, err_msg=name)
