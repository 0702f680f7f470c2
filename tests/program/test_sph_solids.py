"""Solids that meet each other or a periodic side."""

import pytest

G = 9.81
RESERVOIR = """
model: sph
spacing: 0.05
domain: {min: [0, 0], max: [2, 1]}
solids: [{name: dam, box: {min: [1, 0], max: [1.3, 0.8]}}]
water: [{box: {min: [0, 0], max: [1, 0.6]}}]
time: {duration: 1}
probes: {every: 0.05}
"""


@pytest.mark.parametrize("top", [0.4, 0.8])
def test_a_face_that_two_shapes_share_is_loaded_once(spindrift, top):
    footing = f"solids.1={{name: dam, box: {{min: [1, 0], max: [1.5, {top}]}}}}"
    force = spindrift.run(RESERVOIR, footing)["dam_force_x"]
    assert force.mean() == pytest.approx(1000 * G * 0.6 ** 2 / 2, rel=0.1)
