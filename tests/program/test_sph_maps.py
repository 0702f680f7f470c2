"""Sections, and the maps of velocity, low water, and the depth and duration of flooding."""

import numpy as np
import pytest

CURRENT = """
model: sph
spacing: 0.1
domain: {min: [10, 20, 5], max: [12, 21.6, 6]}
water: [{level: 5.4, velocity: [0.8, -0.3, 0]}]
boundaries: {x_min: periodic, x_max: periodic, y_min: periodic, y_max: periodic}
viscosity: 0
roughness: 0
sections:
  across: {at: 11}
  edge: {at: 10}
  slant: {from: [11.5, 21.3], to: [10.4, 20.2]}
time: {duration: 1}
"""
DAM_BREAK = """
model: sph
spacing: 0.025
domain: {min: [0, 0], max: [4, 1]}
water: [{box: {min: [0, 0], max: [2, 0.4]}}]
boundaries: {x_max: outfall}
sections: {gate: {at: 2}}
time: {duration: 0.8}
probes: {every: 0.1}
output: {every: 0.02}
"""


def test_a_uniform_current_crosses_sections_and_fills_the_maps(spindrift):
    result = spindrift.run(CURRENT)
    assert result["u"] == pytest.approx(0.8, rel=0.01)
    assert result["v"] == pytest.approx(-0.3, rel=0.01)
    for name, discharge in ("across", 0.8 * 1.6), ("edge", 0.8 * 1.6), ("slant", -1.1 * 1.1):
        assert result[f"{name}_volume"][-1] == pytest.approx(0.4 * discharge, rel=0.02)
        assert result[f"{name}_discharge"][-1] == pytest.approx(0.4 * discharge, rel=0.06)
    assert np.isnan(result["flood_depth"]).all() and np.isnan(result["flood_duration"]).all()


def test_the_maps_of_a_dam_break_agree_with_its_records(spindrift):
    result = spindrift.run(DAM_BREAK)
    x, time, level = result["x"], result["time"], result["water_level"]
    lake, land = x < 1.9, (x > 2.1) & (x < 3)
    assert result["gate_discharge"][-1] == pytest.approx(8 / 27 * np.sqrt(9.81 * 0.4 ** 3), rel=0.1)
    assert result["gate_volume"][-1] == pytest.approx(
        0.8 - np.nansum(result["depth"][-1, x < 2]) * 0.05, rel=0.03)
    assert result["min_water_level"][lake] == pytest.approx(level[:, lake].min(axis=0), abs=0.003)
    assert np.isnan(result["flood_depth"][lake]).all()
    assert np.array_equal(result["flood_depth"][land], result["max_depth"][land])
    assert result["flood_duration"][land] == pytest.approx(
        0.8 - result["arrival_time"][land], abs=0.03)
    at_peak = [np.interp(peak, time, column)
               for peak, column in zip(result["peak_time"][land], level[:, land].T)]
    assert at_peak == pytest.approx(result["max_water_level"][land], abs=0.003)


@pytest.mark.parametrize("section, message", [
    ("{at: 5}", "no length within the domain"), ("{from: [1, 0], to: [1, 1]}", 'only "at"')])
def test_a_bad_section_is_refused(spindrift, section, message):
    assert message in spindrift.refuse(DAM_BREAK, f"sections.gate={section}")
