"""Counts the GPU's work in each model under ptxsim, and prints the tables of docs/performance.md.

Each case runs twice, for different lengths. The difference is the work of the steps alone.
"""

import argparse
import json
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from pathlib import Path

from registers import count_needs, print_needs
from running import FOLDER, Summary, as_options

HOT_SHARE = 0.9
WORK_A_BUDGET = {"instructions": 4e11, "footprint": 1e12}


@dataclass(frozen=True)
class Case:
    """A benchmark of this folder, cut down by `settings`, and what ends it early and late."""

    name: str
    update: str
    settings: tuple[str, ...]
    early: str
    late: str


WORK_A = Case("sph_pillar", "particle-step", ("spacing=0.017",),
              "time.duration=0.006", "time.duration=0.018")
CASES = [
    WORK_A,
    Case("flood", "cell-step", ("grid.spacing=4000",), "time.duration=30", "time.duration=150"),
    Case("wind", "cell-cycle", ("grid={spacing: 1.5625, vertical_spacing: 6, top: 200}",),
         "solver.tolerance=0.1", "solver.tolerance=1e-4"),
    Case("plume", "particle-step",
         ("grid={spacing: 10, vertical_spacing: 10, top: 100}", "particles=20000"),
         "time.duration=0.2", "time.duration=2"),
    Case("puff", "puff-step", (), "time.duration=1 h", "time.duration=2 h"),
    Case("lattice", "site-step", ("size=[4096, 128]",), "time.steps=1", "time.steps=9"),
    Case("dsmc", "particle-step",
         ("grid.cells=[32, 32, 32]", "domain.max=[0.32 mm, 0.32 mm, 0.32 mm]"),
         "time.duration=7.0e-9", "time.duration=1.47e-7"),
]


@dataclass
class Counts:
    """A row of ptxsim's report, with its ratios turned back into amounts that can be subtracted."""

    launches: float = 0
    instructions: float = 0
    lane_instructions: float = 0
    doubles: float = 0
    footprint: float = 0
    moved: float = 0
    asked: float = 0

    def plus(self, other: "Counts", factor: float = 1) -> "Counts":
        return Counts(*(getattr(self, field.name) + factor * getattr(other, field.name)
                        for field in fields(self)))


@dataclass
class Work:
    kernels: dict[str, Counts]
    banks: dict[str, float]
    totals: dict[str, float]  # steps, updates, copies and waits

    def all_kernels(self) -> Counts:
        total = Counts()
        for counts in self.kernels.values():
            total = total.plus(counts)
        return total

    def hot_kernels(self) -> list[str]:
        hot, left = [], HOT_SHARE * self.all_kernels().instructions
        for name in sorted(self.kernels, key=lambda name: -self.kernels[name].instructions):
            if left > 0:
                hot.append(name)
            left -= self.kernels[name].instructions
        return hot


def run(command: list[str], case: Case, end: str, *options: str) -> tuple[Summary, str]:
    """Returns the summary and the messages."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.run(
            [*command, "run", str(FOLDER / f"{case.name}.yaml"), *options,
             "-o", f"{folder}/out.nc", "--json", "--quiet", *as_options([*case.settings, end])],
            env={**os.environ, "PTXSIM_REPORT": "1"}, capture_output=True, text=True)
    if process.returncode != 0:
        raise SystemExit(f"{case.name} failed:\n{process.stderr}")
    return json.loads(process.stdout), process.stderr


def count(command: list[str], case: Case, end: str) -> Work:
    summary, report = run(command, case, end, "--backend", "cuda")
    work = Work({}, {}, {"steps": summary["iterations" if case.name == "wind" else "steps"],
                         "updates": summary["updates"], "waits": summary["gpu"]["waits"],
                         "copies": int(re.findall(r"copies=(\d+)", report)[0])})
    for row in re.finditer(r"^ptxsim:((?: +[\d.]+){9})  (?!all$)(?:\w+::)*(\w+)", report, re.M):
        launches, _, issued, lanes, doubles, footprint, moved, coalesced, banks = map(
            float, row[1].split())
        name = row[2].removesuffix("_kernel")
        work.kernels[name] = work.kernels.get(name, Counts()).plus(
            Counts(launches, issued, lanes * issued, doubles, footprint, moved, coalesced * moved))
        work.banks[name] = max(banks, work.banks.get(name, 0))
    return work


def count_steps(command: list[str], case: Case) -> Work:
    early, late = count(command, case, case.early), count(command, case, case.late)
    return Work({name: counts.plus(early.kernels.get(name, Counts()), -1)
                 for name, counts in late.kernels.items()}, late.banks,
                {name: total - early.totals[name] for name, total in late.totals.items()})


def print_models(works: dict[Case, Work]) -> None:
    print("| Case | An update | Instructions an update | Bytes an update | Launches a step "
          "| Copies a step | Waits a step |\n|---|---|---|---|---|---|---|")
    for case, work in works.items():
        total, steps, updates = work.all_kernels(), work.totals["steps"], work.totals["updates"]
        print(f"| `{case.name}` | {case.update} | {total.instructions / updates:.4g} "
              f"| {total.footprint / updates:.4g} | {total.launches / steps:.3g} "
              f"| {work.totals['copies'] / steps:.2g} | {work.totals['waits'] / steps:.2g} |")


def print_kernels(works: dict[Case, Work]) -> None:
    print("\n| Case | Hot kernel | Share | Lanes | Coalesced | Banks | Doubles |")
    print("|---|---|---|---|---|---|---|")
    for case, work in works.items():
        for name in work.hot_kernels():
            counts = work.kernels[name]
            print(f"| `{case.name}` | `{name}` "
                  f"| {counts.instructions / work.all_kernels().instructions:.0%} "
                  f"| {counts.lane_instructions / counts.instructions:.2f} "
                  f"| {counts.asked / counts.moved:.2f} | {work.banks[name]:.1f} "
                  f"| {counts.doubles / counts.instructions:.1%} |")


def print_work_a(work: Work, steps_in_a_second: int) -> None:
    """At half the spacing there are 8 times the particles, and twice the steps."""
    factor = 16 * steps_in_a_second / work.totals["steps"]
    print(f"\n| A simulated second of `sph_pillar` (16 × {steps_in_a_second} steps) | Count "
          "| Budget |\n|---|---|---|")
    for name, budget in WORK_A_BUDGET.items():
        print(f"| {name.capitalize()} | {factor * getattr(work.all_kernels(), name):.2g} "
              f"| {budget:.0g} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ptxsim", help="the path of the simulator")
    parser.add_argument("program", help="spindrift, built with PTX and the shared CUDA runtime")
    parser.add_argument("names", nargs="*", help="count only the cases whose names start so")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="cases to run at once")
    arguments = parser.parse_intermixed_args()
    cases = [case for case in CASES if case.name.startswith(tuple(arguments.names) or "")]
    if not cases or arguments.jobs < 1:
        parser.error("there is nothing to run")
    command = [arguments.ptxsim, arguments.program]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        jobs = {case: pool.submit(count_steps, command, case) for case in cases}
        second = WORK_A in cases and pool.submit(
            run, command, WORK_A, "time.duration=1", "--backend", "cpu", "--threads", "1")
        works = {case: job.result() for case, job in jobs.items()}
    print_models(works)
    print_kernels(works)
    print_needs(count_needs(Path(arguments.program).parent))
    if second:
        print_work_a(works[WORK_A], second.result()[0]["steps"])


if __name__ == "__main__":
    main()
