"""Writes the invented terrain, buildings, hall and wave of plant.yaml and from_fault.yaml."""

import itertools
import json
import math
from pathlib import Path

FOLDER = Path(__file__).parent
LENGTH, WIDTH, CELL = 540, 330, 6
WALL = 0.5
Corner = tuple[float, float, float]


def ramp(x: float, start: float, end: float) -> float:
    return min(max((x - start) / (end - start), 0), 1)


def ground(x: float, y: float) -> float:
    """The sea, a dredged harbour, a revetment, the yard at 4 m, and a hill behind it."""
    return (-800 + 783 * ramp(x, -8000, -300) + 21 * ramp(x, 232, 288)
            + 26 * ramp(x + 14 * math.cos(y / 52), 462, 530))


def write_raster(name: str, west: int, east: int, south: int, north: int, cell: int) -> None:
    lines = [f"ncols {(east - west) // cell}", f"nrows {(north - south) // cell}",
             f"xllcorner {west}", f"yllcorner {south}", f"cellsize {cell}"]
    for y in range(north - cell // 2, south, -cell):
        lines.append(" ".join(f"{ground(x, y):.3g}" for x in range(west + cell // 2, east, cell)))
    (FOLDER / name).write_text("\n".join(lines) + "\n")


def write_buildings() -> None:
    blocks = [(396, 88, 44, 44, 45), (396, 160, 44, 44, 45), (312, 20, 36, 22, 12),
              (380, 16, 50, 26, 16), (306, 262, 24, 40, 10), (410, 256, 30, 46, 18)]
    features = [json.dumps({
        "type": "Feature", "properties": {"height": height},
        "geometry": {"type": "Polygon", "coordinates": [
            [[x, y], [x + dx, y], [x + dx, y + dy], [x, y + dy], [x, y]]]}})
        for x, y, dx, dy, height in blocks]
    (FOLDER / "buildings.geojson").write_text(
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n")


def wall(axis: int, at: float, start: float, end: float,
         *doors: float) -> list[tuple[Corner, Corner]]:
    """Slabs across `axis`, with a door 10 m wide and 7 m high from each of `doors` on."""
    edges = [start, *(edge for door in doors for edge in (door, door + 10)), end]
    slabs: list[tuple[Corner, Corner]] = []
    for k, (low, high) in enumerate(itertools.pairwise(edges)):
        bottom = 11 if k % 2 else 2
        slabs.append(((low, at, bottom), (high, at + WALL, 24)) if axis
                     else ((at, low, bottom), (at + WALL, high, 24)))
    return slabs


def write_hall() -> None:
    """A turbine hall of three rooms: one open to the sea, one open to that, and one sealed."""
    slabs = [*wall(0, 312, 68, 232, 84, 112), *wall(0, 372, 68, 232), *wall(1, 69, 311, 373),
             *wall(1, 136, 311, 373, 350), *wall(1, 192, 311, 373), *wall(1, 230, 311, 373),
             ((310, 67, 23.8), (374, 233, 24.3))]
    faces = (1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)
    lines = []
    for k, (low, high) in enumerate(slabs):
        lines += ["v {:g} {:g} {:g}".format(*at) for at in itertools.product(*zip(low, high))]
        lines += ["f " + " ".join(str(8 * k + corner) for corner in face) for face in faces]
    (FOLDER / "hall.obj").write_text("\n".join(lines) + "\n")


def write_wave() -> None:
    rows = [f"{t},{7 * math.sin(math.pi / 2 * min(t / 12, 1)) ** 2:.3f}" for t in [*range(13), 90]]
    (FOLDER / "wave.csv").write_text("time (s),level (m)\n" + "\n".join(rows) + "\n")


if __name__ == "__main__":
    write_raster("terrain.asc", 0, LENGTH, 0, WIDTH, CELL)
    write_raster("coast.asc", -300, 700, -340, 660, 20)
    write_raster("sea.asc", -30000, 1000, -20000, 20000, 500)
    write_buildings()
    write_hall()
    write_wave()
