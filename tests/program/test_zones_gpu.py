"""A flood with zones on a GPU agrees with the CPU."""

import numpy as np
from zone_cases import TOWN, write_shore


def test_a_town_agrees(spindrift, gpu):
    write_shore(spindrift.folder)
    settings = "time.duration=2", "zones.street.end=1.75", "water.1.box.max=[78, 160]"
    one, other = (spindrift.run(TOWN, *settings, backend=b) for b in (gpu, "cpu"))
    assert one["zone_particles"].max(axis=1).min() > 100
    assert np.ptp(one["water_volume"]) < 0.01
    for name in "depth", "street_depth", "quay_max_depth", "probe_water_level", "tank_force_x":
        a, b = np.nan_to_num(one[name]), np.nan_to_num(other[name])
        assert np.abs(a - b).mean() < 0.01 * np.abs(b).max(), name
