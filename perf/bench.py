"""Times the benchmarks on each back end present, interleaved, and prints and draws the ratios."""

import argparse
import json
import os
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

import scale
from chart import draw_rates
from contests import contests
from demand import count_demand
from noise import puff_against_plume
from running import PROGRAM, Summary, median, print_header, print_row, run
from works import WORKS, Work

STUDIES = {**scale.STUDIES, "noise": puff_against_plume, "contests": contests}
CORES = len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Contender:
    backend: str
    threads: int = 1

    def __str__(self) -> str:
        return f"cpu × {self.threads}" if self.backend == "cpu" else self.backend


REFERENCE, WHOLE_CPU = Contender("reference"), Contender("cpu", CORES)
Heat = dict[Contender, list[Summary]]  # the runs of one benchmark at one size


def find_contenders() -> list[Contender]:
    lines = subprocess.check_output([PROGRAM, "devices"], text=True).splitlines()
    ready = [line.split()[0] for line in lines if line.split()[1] == "ready"]
    return [REFERENCE,
            *(Contender("cpu", threads) for threads in sorted({1, min(2, CORES), CORES})),
            *(Contender(backend) for backend in ("cuda", "hip") if backend in ready)]


def run_heat(work: Work, size: float, contenders: list[Contender], repeats: int) -> Heat:
    heat: Heat = {contender: [] for contender in contenders}
    for _ in range(repeats):
        for contender, runs in heat.items():
            runs.append(run(work.case, *work.resize(size), *work.fixed,
                            backend=contender.backend, threads=contender.threads))
    return heat


def items_in(heat: Heat) -> float:
    return float(heat[REFERENCE][0]["items"])


def print_heat(heat: Heat) -> None:
    for contender, runs in heat.items():
        last, rate = runs[-1], median(runs, "rate")
        shares = {stage: seconds / last["seconds"] for stage, seconds in last["stages"].items()}
        print_row(f"{items_in(heat):,.0f}", str(contender), f"{rate / 1e6:.4g}",
                  *(f"{rate / median(heat[base], 'rate'):.3g}" for base in (REFERENCE, WHOLE_CPU)),
                  *(f"{last[key] / items_in(heat):.3g}"
                    for key in ("peak_memory_bytes", "resident")),
                  f"{median(runs, 'wall') - median(runs, 'seconds'):.2f}",
                  ", ".join(f"{stage} {share:.0%}" for stage, share in shares.items()
                            if share >= 0.01))


def print_shares_of_limits(works: list[Work], repeats: int) -> None:
    limits = json.loads(subprocess.check_output(
        [Path(PROGRAM).with_name("limits")], env={**os.environ, "OMP_NUM_THREADS": str(CORES)}))
    print(f"\n{WHOLE_CPU} moves {limits['bytes'] / 1e9:.1f} GB/s, and makes "
          f"{limits['operations'] / 1e9:.0f} G operations/s.\n")
    print_header("Case", "Hot stage", "Operations an update", "Share of the peak",
                 "Bytes an update", "Share of the bandwidth", "G instructions/s")
    for work in works:
        runs = (run(work.case, *work.resize(work.gauged_size), *work.fixed, threads=CORES)
                for _ in range(repeats))
        rate = statistics.median(each["updates"] / each["stages"][work.stage] for each in runs)
        if demand := count_demand(work):
            print_row(f"`{work.name}`", work.stage, f"{demand.operations:.4g}",
                      f"{rate * demand.operations / limits['operations']:.0%}",
                      f"{demand.traffic:.3g}", f"{rate * demand.traffic / limits['bytes']:.0%}",
                      f"{rate * demand.instructions / 1e9:.1f}")


def benchmark(works: list[Work], sizes: list[float], repeats: int, chart: Path) -> None:
    contenders = find_contenders()
    heats: dict[Work, list[Heat]] = {work: [] for work in works}
    print(subprocess.check_output([PROGRAM, "devices"], text=True))
    for work in works:
        print(f"\n{work.name}\n")
        print_header("Items", "Back end", "M updates/s", f"Over {REFERENCE}", f"Over {WHOLE_CPU}",
                     "Device bytes an item", "Resident", "Set-up and output (s)", "Stages")
        for size in sorted(sizes):
            heats[work].append(run_heat(work, size, contenders, repeats))
            print_heat(heats[work][-1])
    draw_rates({work.name: {str(contender): [(items_in(heat), median(heat[contender], "rate"))
                                             for heat in heats[work]] for contender in contenders}
                for work in works}, chart)
    print(f"\nThe chart is {chart}")
    print_shares_of_limits(works, repeats)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="./build.sh bench", epilog=f"Cases: {' '.join(work.name for work in WORKS)}. "
                                        f"Run only when named: {' '.join(STUDIES)}")
    parser.add_argument("names", nargs="*", help="run only the cases whose names start so")
    parser.add_argument("--repeats", type=int, default=3, help="the median of this many counts")
    parser.add_argument("--sizes", type=float, nargs="+", default=[0.1, 1, 10],
                        help="multiples of each case's own size")
    parser.add_argument("--chart", type=Path, default=Path(PROGRAM).with_name("bench.png"))
    arguments = parser.parse_args()
    works = [work for work in WORKS if work.name.startswith(tuple(arguments.names) or "")]
    studies = [name for name in STUDIES if name.startswith(tuple(arguments.names))]
    if not (works or studies) or arguments.repeats < 1 or min(arguments.sizes) <= 0:
        parser.error("there is nothing to run")
    for name in studies:
        print(f"\n{name}: {STUDIES[name].__doc__}\n")
        STUDIES[name](arguments.repeats)
    if works:
        benchmark(works, arguments.sizes, arguments.repeats, arguments.chart)


if __name__ == "__main__":
    main()
