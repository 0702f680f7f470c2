"""What the benchmarks share: timing a run, and printing a table."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

PROGRAM = os.environ.get("SPINDRIFT", "build/spindrift")
FOLDER = Path(__file__).parent
INPUTS = FOLDER.parent / "inputs"
MPIRUN = ["mpirun", "--oversubscribe", "--allow-run-as-root"]
Summary = dict[str, Any]


def as_options(settings: Sequence[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def run(case: Path, *settings: str, backend: str = "cpu", threads: int = 2, ranks: int = 1,
        launcher: Sequence[str] = ()) -> Summary:
    """The run's summary, with its `wall` time, largest `resident` size, `items` and `rate`."""
    launcher = [*MPIRUN, "-n", str(ranks), *launcher] if ranks > 1 else launcher
    with tempfile.TemporaryDirectory() as folder:
        start = time.monotonic()
        with subprocess.Popen(
                [*launcher, PROGRAM, "run", str(case), "-o", f"{folder}/out.nc", "--json",
                 "--quiet", "--backend", backend, "--threads", str(threads), *as_options(settings)],
                stdout=subprocess.PIPE) as process:
            assert process.stdout
            printed = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - start
    if status != 0:
        raise SystemExit(f"{case.name} failed on {backend} with {' '.join(settings)}")
    summary: Summary = json.loads(printed)
    return {**summary, "wall": wall, "resident": 1024 * usage.ru_maxrss,
            "items": summary.get("particles") or summary.get("cells"),
            "rate": summary["updates"] / summary["seconds"]}


def median(summaries: Sequence[Summary], key: str) -> float:
    return statistics.median(float(summary[key]) for summary in summaries)


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|---" * len(cells) + "|")
