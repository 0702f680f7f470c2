"""Writes the invented terrain, buildings and wave of town.yaml."""

import json
import math
import random
from pathlib import Path

FOLDER = Path(__file__).parent
LENGTH, WIDTH, CELL = 260, 150, 2


def shore(y: float) -> float:
    """x of the shoreline: a bay between two headlands."""
    return 82 + 26 * math.exp(-(((y - 72) / 42) ** 2))


def ground(x: float, y: float) -> float:
    inland = x - shore(y)
    plain = 9 * math.tanh(inland / 70) if inland < 0 else 1.2 * math.tanh(inland / 9) + inland / 38
    hills = [(150, 158, 30, 13), (122, -10, 24, 10), (268, 40, 38, 14), (262, 128, 30, 9)]
    creek = math.exp(-(((y - 64 - 7 * math.sin(x / 24)) / 6) ** 2)) / (1 + math.exp(-inland / 6))
    return plain - 1.3 * creek + sum(
        height * math.exp(-((x - at_x) ** 2 + (y - at_y) ** 2) / size ** 2)
        for at_x, at_y, size, height in hills)


def write_terrain() -> None:
    lines = [f"ncols {LENGTH // CELL}", f"nrows {WIDTH // CELL}", "xllcorner 0", "yllcorner 0",
             f"cellsize {CELL}"]
    for y in range(WIDTH - CELL // 2, 0, -CELL):
        lines.append(" ".join(f"{ground(x, y):.2f}" for x in range(CELL // 2, LENGTH, CELL)))
    (FOLDER / "terrain.asc").write_text("\n".join(lines) + "\n")


def write_buildings() -> None:
    """Rows of houses that follow the shore, clear of the creek and the hills."""
    chance = random.Random(1)
    features = []
    for inland in range(22, 125, 19):
        for y in range(12, WIDTH, 16):
            x = shore(y) + inland
            if abs(y - 64 - 7 * math.sin(x / 24)) < 11 or ground(x, y) > 7:
                continue
            turn = -math.atan(shore(y + 0.5) - shore(y - 0.5))
            half = complex(chance.uniform(3.5, 5.5), chance.uniform(3.5, 5))
            corners = [complex(x, y) + corner * complex(math.cos(turn), math.sin(turn))
                       for corner in (half, -half.conjugate(), -half, half.conjugate(), half)]
            ring = [[round(corner.real, 1), round(corner.imag, 1)] for corner in corners]
            features.append(json.dumps({
                "type": "Feature", "properties": {"height": chance.choice([7, 8, 10, 12])},
                "geometry": {"type": "Polygon", "coordinates": [ring]}}))
    (FOLDER / "buildings.geojson").write_text(
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n")


def write_wave() -> None:
    rows = [f"{t},{3.2 * math.sin(math.pi / 2 * min(t / 10, 1, (50 - t) / 20)) ** 2:.3f}"
            for t in range(51)]
    (FOLDER / "wave.csv").write_text("time (s),level (m)\n" + "\n".join(rows) + "\n")


if __name__ == "__main__":
    write_terrain()
    write_buildings()
    write_wave()
