"""How the cost grows with ten times the variables, probes, stations, triangles or records."""

import math
import resource
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from running import PROGRAM

MOST_GROWTH = 13
ONE_THREAD = ["--backend", "cpu", "--threads", "1"]
RUN = ["run", "case.yaml", "--quiet", *ONE_THREAD]
AIR = """
terrain: {elevation: 0}
grid: {min: [0, 0], max: [4000, 4000], spacing: 500, top: 500}
"""
PUFF = "model: puff" + AIR + """
weather: {wind: {speed: 5, direction: 270}, stability: D}
time: {duration: 10 min}
output: {every: 1 min}
"""


def cpu_seconds(folder: Path, words: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([Path(PROGRAM).resolve(), *words], cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def emitting(count: int) -> str:
    names = [f"S{k}" for k in range(count)]
    return (f"species: {{{', '.join(f'{name}: {{}}' for name in names)}}}\nsources: [{{at: "
            f"[500, 2000, 20], rate: {{{', '.join(f'{name}: 1' for name in names)}}}}}]\n")


def species(folder: Path, count: int) -> list[str]:
    (folder / "case.yaml").write_text(PUFF + emitting(count))
    return RUN


def named_solids(folder: Path, count: int) -> list[str]:
    solids = ", ".join(f"{{name: b{k}, box: {{min: [{k + 0.3}, 0], max: [{k + 0.7}, 0.4]}}}}"
                       for k in range(count))
    (folder / "case.yaml").write_text(
        f"{{model: sph, spacing: 0.1, domain: {{min: [0, 0], max: [{count}, 0.6]}}, water: "
        f"[{{level: 0.3}}], solids: [{solids}], time: {{duration: 0.2}}, probes: {{every: 0.02}}}}")
    return RUN


def probes_scored(folder: Path, count: int) -> list[str]:
    (folder / "probes.csv").write_text("name,x,y,z,observed\n" + "".join(
        f"p{k},{600 + 3000 * k / count},2000,2,1e-6\n" for k in range(count)))
    (folder / "case.yaml").write_text(PUFF + emitting(1) + "probes: {file: probes.csv}")
    cpu_seconds(folder, RUN)
    return ["score", "case.nc", "probes.csv"]


def stations(folder: Path, count: int) -> list[str]:
    (folder / "stations.csv").write_text("name,time,x,y,speed,direction\n" + "".join(
        f"s{k},2024-03-01 {hour:02}:00,{k % 100 * 40},{k // 100 * 40},5,270\n"
        for hour in range(12) for k in range(count)))
    (folder / "case.yaml").write_text("model: wind" + AIR + "weather: {stations: stations.csv}")
    return RUN


def triangles(folder: Path, count: int) -> list[str]:
    rings = round(math.sqrt(count / 4))

    def point(ring: int, k: int) -> list[float]:
        up, around = math.pi * ring / rings, math.pi * (k % (2 * rings)) / rings
        width = 0.3 * math.sin(up) if ring < rings else 0
        return [0.5 + width * math.cos(around), 0.5 + width * math.sin(around),
                0.4 + 0.3 * math.cos(up)]

    faces = [struct.pack("<12x9f2x", *point(r, k), *point(r + 1, k + 1), *third)
             for r in range(rings) for k in range(2 * rings)
             for third in (point(r + 1, k), point(r, k + 1))]
    (folder / "ball.stl").write_bytes(struct.pack("<80xI", len(faces)) + b"".join(faces))
    (folder / "case.yaml").write_text(
        "{model: sph, spacing: 0.04, domain: {min: [0, 0, 0], max: [1, 1, 1]}, water: [{level: "
        "0.1}], solids: [{mesh: ball.stl}], time: {duration: 0.001}}")
    return RUN


def records(folder: Path, count: int) -> list[str]:
    (folder / "case.yaml").write_text(
        f"{{model: lattice, size: [32, 32], density: 0.3, time: {{steps: {count}}}, "
        "output: {every: 1}}")
    return RUN


def main() -> None:
    kinds: list[tuple[Callable[[Path, int], list[str]], int]] = [
        (species, 30), (named_solids, 30), (probes_scored, 5000), (stations, 1000),
        (triangles, 40000), (records, 2000)]
    print("| Of | Count | CPU s | With ten times as many | Ratio |\n|---|---|---|---|---|")
    worst = 0.0
    for prepare, count in kinds:
        if sys.argv[1:] and prepare.__name__ not in sys.argv[1:]:
            continue
        seconds = []
        for size in count, 10 * count:
            with tempfile.TemporaryDirectory() as folder:
                seconds.append(cpu_seconds(Path(folder), prepare(Path(folder), size)))
        worst = max(worst, seconds[1] / seconds[0])
        print(f"| {prepare.__name__.replace('_', ' ')} | {count:,} | {seconds[0]:.2f} "
              f"| {seconds[1]:.2f} | {seconds[1] / seconds[0]:.1f} |", flush=True)
    if worst > MOST_GROWTH:
        raise SystemExit(f"a cost grows more than {MOST_GROWTH} times")


if __name__ == "__main__":
    main()
