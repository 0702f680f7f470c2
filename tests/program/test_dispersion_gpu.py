"""Plume's three schemes and puff on a GPU, against the CPU."""

import pytest
from dispersion_cases import MIXED, assert_alike, assert_budget_closes


@pytest.mark.parametrize("variant", ["model=puff", "turbulence.scheme=langevin",
                                     "turbulence.scheme=random_walk",
                                     "turbulence.scheme=pseudo_velocity"])
def test_the_gpu_agrees_with_the_cpu(spindrift, gpu, variant):
    settings = variant, "particles=400"
    result = spindrift.run(MIXED, *settings, backend=gpu)
    assert_alike(result, spindrift.run(MIXED, *settings), 0.02)
    assert_budget_closes(result, "parent", "daughter", "dust")
