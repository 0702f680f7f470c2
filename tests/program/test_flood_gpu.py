"""Model flood on a GPU agrees with the CPU."""

import numpy as np
from conftest import assert_same_results
from flood_cases import BUSY, OCEAN, assert_close, write_coast


def test_a_coast_agrees_and_has_the_same_bits_on_two_ranks(spindrift, on_ranks, gpu):
    write_coast(spindrift.folder)
    alone = spindrift.run(BUSY, "time.duration=20", backend=gpu)
    assert_close(alone, spindrift.run(BUSY, "time.duration=20"))
    shared = on_ranks(2).run(BUSY, "time.duration=20", backend=gpu, threads=1)
    assert_same_results(alone.path, shared.path)


def test_the_sphere_agrees(spindrift, gpu):
    one, other = (spindrift.run(OCEAN, "time.duration=10 min", backend=b) for b in (gpu, "cpu"))
    np.testing.assert_allclose(one["water_level"], other["water_level"], atol=1e-5)
