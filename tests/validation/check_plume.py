"""Model plume against an exact solution, the ARAC report's test case and Prairie Grass."""

import numpy as np
from dispersion import (CASES, QUANTITIES, budget_error, check_constant_k, draw_scatter, read_arcs,
                        run_prairie_grass, scores, textbook_plume)

# Table 3.7 of JAERI-M 82-040: grid maxima after 1 h and 3 h.
REPORT = {"S01_integrated": (3.9e-3, 1.2e-2), "S02_integrated": (8.3e-3, 2.5e-2),
          "S03_integrated": (1.1e-2, 3.7e-2), "S04_integrated": (1.5e-2, 4.8e-2),
          "S05_integrated": (2.0e-2, 6.0e-2), "S01_dry_deposition": (7.6e-5, 2.6e-4)}


def validate_constant_k(v):
    for scheme in ("random_walk", "pseudo_velocity"):
        check_constant_k(v, f"plume_{scheme}", f"turbulence.scheme={scheme}")


def validate_sacramento(v):
    result = v.run("plume_sacramento", CASES / "plume_sacramento.yaml")
    for name, maxima in REPORT.items():
        maps = result[name][:, 0] if name.endswith("integrated") else result[name]
        for hours, maximum in zip((1, 3), maxima):
            v.expect(f"{name} after {hours} h, over the report's",
                     maps[hours - 1].max() / maximum, 1 / 1.5, 1.5)
    dosage = result["S02_integrated"][-1, 0]
    east = np.average(result["x"], weights=dosage.sum(axis=0)) - 665e3
    north = np.average(result["y"], weights=dosage.sum(axis=1)) - 4257e3
    v.expect("bearing of the plume", np.degrees(np.arctan2(east, north)) % 360, 292.5, 337.5)
    v.expect("budget", max(budget_error(result, f"S0{k}") for k in range(1, 6)), high=1e-6)


def validate_prairie_grass(v):
    arcs = read_arcs(v)
    modelled = run_prairie_grass(v, "plume_prairie_grass", arcs)
    limits = {("crosswind integral", "FAC2"): (0.95, 1), ("crosswind integral", "FB"): (-0.15, 0.15),
              ("arc maximum", "FAC2"): (0.85, 1)}
    for quantity in QUANTITIES:
        for name, value in scores(arcs, textbook_plume(arcs), quantity).items():
            v.report(f"textbook plume, {quantity}, {name}", value)
        for name, value in scores(arcs, modelled, quantity).items():
            if (quantity, name) in limits:
                v.expect(f"{quantity}, {name}", value, *limits[quantity, name])
            else:
                v.report(f"{quantity}, {name}", value)
    draw_scatter(v, "plume-prairie-grass", arcs, modelled)
