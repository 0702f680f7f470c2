"""The wind against masts, stations that are left out, and potential flow."""

import csv
from datetime import datetime
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

CASES = Path(__file__).parent / "cases"
STATIONS = ["KMSO", "PNTM8", "TR266", "TS934"]


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def validate_askervein(v):
    masts = rows_of(v.data / "askervein" / "masts.csv")
    names, measured = [mast["name"] for mast in masts], column(masts, "speed")
    lee = np.array([mast["side"] == "lee" for mast in masts])
    variants = {
        "default": [],
        "no shelter": ["weather.shelter=none"],
        "no shelter, uniform mobility": ["weather.shelter=none", "solver.mobility=uniform"],
    }
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.2), sharey=True, width_ratios=[3, 2])
    for number, (label, settings) in enumerate(variants.items()):
        result = v.run(f"wind_askervein_{number}", CASES / "wind_askervein.yaml", *settings)
        speed = result["probe_speed"][:, 0]
        error = abs(speed / measured - 1)
        turn = abs(result["probe_direction"][:, 0] - column(masts, "direction"))
        for what, value, limits in (
            ("hilltop speed", speed[names.index("HT")], (14.58, 17.82)),
            ("mean error outside the lee", error[~lee].mean(), (0, 0.12)),
            ("largest outside the lee", error[~lee].max(), (0, 0.3)),
            ("largest in the lee", error[lee].max(), (0, 0.6)),
        ):
            v.report(f"{label}: {what}", value) if settings else v.expect(what, value, *limits)
        v.report(f"{label}: mean direction error outside the lee", turn[~lee].mean())
        for panel, top, line in (panels[0], "HT", "A"), (panels[1], "CP", "AA"):
            on = [
                k
                for k, name in enumerate(names)
                if name.startswith((line + "SW", line + "NE", top))
            ]
            offset = (column(masts, "x") + 1j * column(masts, "y"))[on]
            offset -= offset[on.index(names.index(top))]
            along = abs(offset) * np.sign(offset.imag)
            panel.plot(np.sort(along), speed[on][np.argsort(along)], ".-", label=label)
            if number == 2:
                panel.plot(along, measured[on], "ks", fillstyle="none", label="measured")
            panel.set(title=f"Line {line}", xlabel=f"distance downwind of {top} (m)")
    panels[0].set(ylabel="speed at 10 m (m/s)", ylim=(0, 18))
    panels[0].legend(frameon=False, fontsize=8)
    v.save(figure, "wind_askervein")


def observed_winds(rows, times):
    """As u + iv, from true north, at seconds since the start of the case."""
    start = datetime.fromisoformat("2018-06-21T03:00Z")
    at = [(datetime.fromisoformat(row["date_time"]) - start).total_seconds() for row in rows]
    return np.interp(
        times, at, as_vector(column(rows, "Speed"), column(rows, "Direction(degrees)"))
    )


def as_vector(speed, direction):
    return -1j * speed * np.exp(-1j * np.radians(direction))


def validate_missoula_left_out(v):
    for name in STATIONS:
        rows = rows_of(v.data / "missoula" / f"{name}.csv")
        others = ", ".join(
            f'"{{data}}/missoula/{other}.csv"' for other in STATIONS if other != name
        )
        place = "{lat: %s, lon: %s, height: %s}" % tuple(
            rows[0][key] for key in ("Lat/YCoord", "Lon/XCoord", "Height")
        )
        for shelter in "none", "horizon":
            result = v.run(
                f"wind_without_{name}_{shelter}",
                CASES / "wind_missoula.yaml",
                f"weather.stations=[{others}]",
                f"probes.points.left_out={place}",
                f"weather.shelter={shelter}",
            )
            model = as_vector(result["probe_speed"][0], result["probe_direction"][0])
            observed = observed_winds(rows, result["probe_time"])
            v.report(f"{name}, shelter {shelter}: speed bias", np.mean(abs(model) - abs(observed)))
            v.report(
                f"{name}, shelter {shelter}: RMS vector error",
                np.sqrt(np.mean(abs(model - observed) ** 2)),
            )
        v.report(f"{name}: RMS observed speed", np.sqrt(np.mean(abs(observed) ** 2)))


def validate_missoula_solvers(v):
    multigrid, sor = (
        v.run(f"wind_missoula_{method}", CASES / "wind_missoula.yaml", f"solver.method={method}")
        for method in ("multigrid", "sor")
    )
    for name, result in ("multigrid", multigrid), ("SOR", sor):
        v.expect(f"{name}: fields", len(result["time"]), 24, 24)
        v.expect(f"{name}: residual", result.summary["residual"], 0, 1e-5)
        v.report(f"{name}: iterations", result.summary["iterations"])
    v.expect(
        "largest difference, m/s", max(abs(multigrid[k] - sor[k]).max() for k in "uvw"), 0, 0.01
    )


def write_ground(path, width, cells, height_at):
    x = (np.arange(cells) + 0.5 - cells / 2) * width / cells
    header = f"ncols {cells}\nnrows {cells}\nxllcorner {-width / 2}\n"
    header += f"yllcorner {-width / 2}\ncellsize {width / cells}"
    np.savetxt(path, height_at(np.hypot(x, x[:, None])), fmt="%.4f", header=header, comments="")
    return f"terrain={{file: '{path}', crs: local}}"


def around_sphere(x, y, z):
    r = np.sqrt(x * x + y * y + z * z)
    doublet = 0.5 * (200 / r) ** 3
    return np.array([1 + doublet, 0 * x, 0 * x]) - 3 * doublet * x / r**2 * np.array([x, y, z])


def around_cylinder(x, y, z):
    conjugate = 1 - (200 / (x + 1j * z)) ** 2
    return np.array([conjugate.real, 0 * x, -conjugate.imag])


def validate_potential_flow(v):
    hemisphere = write_ground(
        v.folder / "hemisphere.asc", 2000, 800, lambda r: np.sqrt(np.maximum(200**2 - r * r, 0))
    )
    angles = np.radians(np.linspace(180, 0, 181))
    arc = np.stack([200 * np.cos(angles), 200 * np.sin(angles)], 1).round(3).tolist()
    ridge = f"terrain={{profile: {[[-4000, 0], *arc, [4000, 0]]}}}"
    for name, terrain, top, exact, spacings in (
        ("hemisphere", hemisphere, 1200, around_sphere, (40, 20, 10)),
        ("half cylinder", ridge, 4000, around_cylinder, (40, 20, 10, 5, 2.5)),
    ):
        errors = []
        for spacing in spacings:
            result = v.run(
                f"wind_{name.replace(' ', '_')}_{spacing}",
                CASES / "wind_potential.yaml",
                terrain,
                f"grid={{spacing: {spacing}, vertical_spacing: {spacing / 4}, top: {top}}}",
            )
            z, y, x = np.meshgrid(result["height"], result["y"], result["x"], indexing="ij")
            wanted = exact(x, y, z + result["terrain"])
            error = np.linalg.norm(np.array([result[k][0] for k in "uvw"]) - wanted, axis=0)
            summit = np.maximum(abs(x), abs(y)) < 40
            errors.append(
                (
                    (error / np.linalg.norm(wanted, axis=0))[summit].max(),
                    np.sqrt(np.mean(error[np.maximum(abs(x), abs(y)) < 400] ** 2)),
                )
            )
            v.report(f"{name} at {spacing} m: largest error over the summit", errors[-1][0])
            v.report(f"{name} at {spacing} m: RMS error within two radii", errors[-1][1])
            v.report(f"{name} at {spacing} m: cycles", result.summary["iterations"])
        v.expect(f"{name}: larger of the two on the finest grid", max(errors[-1]), 0, 0.03)
        v.expect(f"{name}: finest RMS error over coarsest", errors[-1][1] / errors[0][1], 0, 0.5)


def validate_cycles(v):
    hill = write_ground(
        v.folder / "hill.asc", 256, 256, lambda r: 20 * np.exp(-0.5 * (r / 16) ** 2)
    )
    for size in 64, 128, 256:
        grid = (
            f"grid={{spacing: {256 / size}, vertical_spacing: {256 / size}, stretch: 1, top: 256}}"
        )
        summary = v.run(
            f"wind_cube_{size}",
            CASES / "wind_potential.yaml",
            hill,
            grid,
            "weather.profile=similarity",
        ).summary
        v.expect(f"{size}^3: cycles", summary["iterations"], 1, 15)
        v.expect(f"{size}^3: bytes a cell", summary["peak_memory_bytes"] / summary["cells"], 0, 48)
