"""The sph model on a GPU, against the CPU."""

import numpy as np
from conftest import assert_same_results
from sph_cases import CURRENT, DAM_BREAK, INFLOW, write_flood_and_ebb


def assert_agreement(device, host):
    assert device.summary["steps"] == host.summary["steps"]
    assert device.summary["particles"] == host.summary["particles"]
    for name in "depth", "max_speed", "probe_water_level", "probe_pressure", "water_volume":
        np.testing.assert_allclose(device[name], host[name], atol=2e-3 * np.nanmax(abs(host[name])))


def run_both(spindrift, gpu, case, *settings):
    device, host = (spindrift.run(case, *settings, backend=name) for name in (gpu, "cpu"))
    assert_agreement(device, host)
    return device, host


def test_a_dam_break_agrees_and_particles_stay_on_the_device(spindrift, gpu):
    device, host = run_both(
        spindrift, gpu, DAM_BREAK, "time.duration=0.14", "output={}", "probes.every=1"
    )
    np.testing.assert_allclose(device["pier_force_x"], host["pier_force_x"], rtol=0.01)
    one_step = spindrift.run(
        DAM_BREAK, "time.duration=1e-4", "output={}", "probes.every=1", backend=gpu
    )
    between_outputs = device.summary["downloaded_bytes"] - one_step.summary["downloaded_bytes"]
    assert between_outputs < 64 * device.summary["steps"]


def test_loads_sections_and_maps_agree(spindrift, gpu):
    device, host = run_both(spindrift, gpu, DAM_BREAK, "time.duration=0.14", "output={}",
                            "sections={gate: {from: [0.35, 0], to: [0.45, 0.4]}}")
    for name in ("solid_peak_force", "solid_peak_moment", "solid_peak_uplift",
                 "solid_peak_pressure", "gate_discharge", "gate_volume", "u", "min_water_level"):
        assert np.nanmax(host[name]) > 0
        np.testing.assert_allclose(device[name], host[name], atol=0.01 * np.nanmax(host[name]))


def test_inflow_over_a_slope_agrees(spindrift, gpu):
    write_flood_and_ebb(spindrift)
    device, _ = run_both(spindrift, gpu, INFLOW, "time.duration=0.9")
    assert device.summary["particles"] > device.summary["updates"] / device.summary["steps"] + 1


def test_waves_in_deep_water_between_lateral_sides_agree(spindrift, gpu):
    _, host = run_both(spindrift, gpu, """
        model: sph
        spacing: 0.1
        domain: {min: [0, 0, 0], max: [1.5, 0.8, 1.2]}
        water: [{level: 0.9}]
        boundaries: {x_min: {waves: {height: 0.15, period: 1, direction: 20}}, x_max: absorbing,
                     y_min: lateral, y_max: {level: 0.92}}
        time: {duration: 0.3}
        probes: {every: 0.1, points: {near: [0.3, 0.4]}}
        """)
    assert np.ptp(host["water_volume"]) > 0.002


def test_two_ranks_agree(spindrift, on_ranks, gpu):
    write_flood_and_ebb(spindrift)
    shared = on_ranks(2).run(INFLOW, "time.duration=0.4", backend=gpu, threads=1)
    assert_agreement(shared, spindrift.run(INFLOW, "time.duration=0.4"))


def test_ranks_give_the_bits_of_one_card(spindrift, gpu, on_ranks):
    case = CURRENT, "time.duration=0.1", "spacing=0.125"
    alone, shared = (program.run(*case, backend=gpu) for program in (spindrift, on_ranks(3)))
    assert shared.summary["backend"] == gpu and shared.summary["halo_particles"] > 0
    assert_same_results(alone.path, shared.path)
