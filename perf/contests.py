"""Spindrift's side of each comparison with another program, all with the default numerics."""

from running import FOLDER, Summary, median, print_header, print_row, run

CONTESTS = {
    "sph, first steps": ("sph_pillar", ()),
    "sph, first 0.3 s": ("sph_pillar", ("time.duration=0.3",)),
    "wind, multigrid": ("wind", ()),
    "wind, SOR": ("wind", ("solver={method: sor, tolerance: 0.003}",)),
    "plume": ("plume", ()),
    "lattice, FHP-I": ("lattice", ("rules=fhp1", "time.steps=1000")),
    "lattice, FHP-III": ("lattice", ("time.steps=1000",)),
    "dsmc": ("dsmc", ("time.duration=2.8e-6", "time.average_from=2.79e-6")),
}


def run_contest(name: str) -> Summary:
    case, settings = CONTESTS[name]
    return run(FOLDER / f"{case}.yaml", *settings)


def contests(repeats: int) -> None:
    """The work on which other programs are timed, on two threads."""
    rounds = [[run_contest(name) for name in CONTESTS] for _ in range(repeats)]
    print_header("Work", "Seconds", "M updates/s", "Device bytes an item", "Resident bytes an item")
    for name, runs in zip(CONTESTS, zip(*rounds)):
        print_row(name, f"{median(runs, 'seconds'):.3g}", f"{median(runs, 'rate') / 1e6:.4g}",
                  *(f"{median(runs, key) / runs[0]['items']:.3g}"
                    for key in ("peak_memory_bytes", "resident")))
