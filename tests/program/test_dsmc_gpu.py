"""A GPU against the CPU. Both draw the same random numbers, so they follow the same molecules until
rounding first puts one in another cell."""

import numpy as np
import pytest
from dsmc_cases import BOX, BUSY, read_all


@pytest.mark.parametrize("case, settings", [
    (BUSY, ()),
    (BOX, ("time.duration=4e-6", "particles_per_cell=40", "initial.number_density=8e21"))],
    ids=["busy", "box"])
def test_a_gpu_agrees_with_the_cpu(spindrift, gpu, case, settings):
    cpu, other = (spindrift.run(case, *settings, backend=name) for name in ("cpu", gpu))
    assert other.summary["collisions"] == cpu.summary["collisions"] > 100
    found = read_all(other.path)
    for name, values in read_all(cpu.path).items():
        scale = np.max(abs(np.nan_to_num(values)))
        np.testing.assert_allclose(found[name], values, atol=1e-3 * scale, err_msg=name)
