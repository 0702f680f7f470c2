"""How overflow, run-up and drag in sph approach their known values as the spacing shrinks."""

import shutil
from pathlib import Path

import numpy as np

CASES = Path(__file__).parent / "cases"
G = 9.81


def validate_overflow(v):
    """The discharge over a broad crest, as a share of critical flow."""
    for spacing, least in (2, 0.5), (1, 0.5), (0.5, 0.78), (0.33, 0.78):
        run = v.run(f"sph_weir_{spacing}", CASES / "sph_weir.yaml", f"spacing={spacing}")
        late = run["probe_time"] >= 20
        head = run.probe("probe_water_level", "sea")[late].mean() - 5
        discharge = np.ptp(run["crest_volume"][late]) / np.ptp(run["probe_time"][late])
        v.report(f"head at a spacing of {spacing} (m)", head)
        v.expect("share of critical flow", discharge / np.sqrt(G * (2 / 3 * head) ** 3), least, 1)


def validate_run_up(v):
    for spacing, share in (0.1, 0.25), (0.04, 0.15), (0.02, 0.05):
        run = v.run(f"sph_plane_beach_{spacing}", CASES / "sph_plane_beach.yaml",
                    f"spacing={spacing}")
        v.expect_near(f"run-up at a spacing of {spacing} (m)", run["runup"].max(), 0.0909, share)
        v.report("its time (s)", run["probe_time"][run["runup"].argmax()])
        v.expect("run-up at the start (spacings)", abs(run["runup"][0]) / spacing, high=0.1)


def drag_coefficient(v, across):
    """By the flow that approaches the pier, which is slower than that given at the side."""
    shutil.copy(CASES / "sph_pier.csv", v.folder)
    run = v.run(f"sph_pier_{across}", CASES / "sph_pier.yaml", f"spacing={3 / across}")
    late = run["probe_time"] >= 15
    speed, depth = (run[name][:2, late].mean() for name in ("probe_u", "probe_depth"))
    v.report(f"approach speed with {across} spacings across (m/s)", speed)
    return run["pier_force_x"][late].mean() / (1000 / 2 * 3 * depth * speed ** 2)


def validate_drag(v):
    for across in 2, 4:
        v.report("drag coefficient", drag_coefficient(v, across))
    at_six = drag_coefficient(v, 6)
    v.expect("drag coefficient", at_six, 2, 2.6)
    at_ten = drag_coefficient(v, 10)
    v.expect("drag coefficient", at_ten, 2, 2.6)
    v.expect("its change from six spacings", abs(at_ten / at_six - 1), high=0.1)
