"""How sph and flood scale: with size, with dry land and with ranks. Each study prints a table."""

import subprocess
from collections.abc import Callable

from running import FOLDER, INPUTS, PROGRAM, as_options, median, print_header, print_row, run
from works import ocean

PLANT = INPUTS / "plant" / "plant.yaml"


def particles(repeats: int) -> None:
    """The plant's first steps, at up to 100 million particles. It needs 14 GB."""
    print_header("Spacing (m)", "Particles", "M updates/s", "Resident bytes each", "Resident (GB)",
                 "`check` says", "Set-up and output (s)")
    for spacing, steps in (1.4, 20 * repeats), (0.3, 2), (0.241, 1):
        settings = [f"spacing={spacing}", "numerics.sweeps=8", f"time.step={0.03 * spacing}",
                    f"time.duration={0.03 * spacing * steps}", "probes.every=60", "output={}"]
        check = subprocess.check_output([PROGRAM, "check", str(PLANT), *as_options(settings)],
                                        text=True)
        result = run(PLANT, *settings, "checkpoint={}")
        print_row(f"{spacing}", f"{result['particles']:,.0f}", f"{result['rate'] / 1e6:.2f}",
                  f"{result['resident'] / result['particles']:.0f}",
                  f"{result['resident'] / 1e9:.2f}", check.split("memory: ")[1].split(" needed")[0],
                  f"{result['wall'] - result['seconds']:.0f}")


def dry_land(repeats: int) -> None:
    """A bay with as much land behind it as it has water, and then with ten times as much."""
    lengths = 200, 1100
    rounds = [[run(FOLDER / "scale" / "bay.yaml", f"domain.max=[{length}, 100, 12]")
               for length in lengths] for _ in range(repeats)]
    print_header("Land (m)", "Whole run (s)", "Device (MB)", "Resident (MB)")
    for length, runs in zip(lengths, zip(*rounds)):
        print_row(f"{length - 100}", f"{median(runs, 'wall'):.2f}",
                  f"{median(runs, 'peak_memory_bytes') / 1e6:.1f}",
                  f"{median(runs, 'resident') / 1e6:.1f}")


def cells(_: int) -> None:
    """A flood of up to 100 million cells, all in motion. It needs 7 GB."""
    print_header("Cells", "M updates/s", "Device bytes each", "Resident bytes each",
                 "Set-up and output (s)")
    for size in 1, 10, 100:
        result = run(FOLDER / "flood.yaml", *ocean(size), f"time.duration={150 / size**0.5}")
        print_row(f"{result['cells']:,.0f}", f"{result['rate'] / 1e6:.0f}",
                  *(f"{result[key] / result['cells']:.0f}"
                    for key in ("peak_memory_bytes", "resident")),
                  f"{result['wall'] - result['seconds']:.1f}")


def idle_cells(repeats: int) -> None:
    """One grid of a flood: all in motion, half dry, and with most of the sea still at rest."""
    wide = "water.1.hump.radius=1000 km"
    kinds = {"All in motion": (wide, "terrain.profile=[[0, -4000], [1000 km, -200]]"),
             "Half dry": (wide,), "A wave in one corner": ()}
    rounds = [[run(FOLDER / "scale" / "ocean.yaml", *settings) for settings in kinds.values()]
              for _ in range(repeats)]
    print_header("Four million cells", "Stepping (s)")
    for name, runs in zip(kinds, zip(*rounds)):
        print_row(name, f"{median(runs, 'seconds'):.2f}")


def two_ranks(repeats: int) -> None:
    """Two ranks of one thread, against one rank of two."""
    splits = (1, 2), (2, 1)
    rounds = [[run(FOLDER / "sph.yaml", ranks=ranks, threads=threads)
               for ranks, threads in splits]
              for _ in range(repeats)]
    print_header("Ranks", "Threads each", "M updates/s")
    for (ranks, threads), runs in zip(splits, zip(*rounds)):
        print_row(f"{ranks}", f"{threads}", f"{median(runs, 'rate') / 1e6:.2f}")


def balance(_: int) -> None:
    """A flood that starts in a corner. Loads are processor time, so ranks may outnumber cores."""
    print_header("Ranks", "Particles", "Halo particles", "Load spread", "Imbalance")
    for ranks in 8, 16:
        result = run(FOLDER / "scale" / "corner.yaml", ranks=ranks, threads=1)
        print_row(f"{ranks}", f"{result['particles']:,.0f}", f"{result['halo_particles']:,.0f}",
                  f"{result['load_spread']:.1%}", f"{result['imbalance']:.1%}")


def halos(_: int) -> None:
    """The plant's halos. Each is a band of some spacings, so its share goes as the spacing."""
    spacing, papers_spacing = 1.0, 0.241
    print_header("Ranks", "Particles", "Halo particles", "Their share",
                 f"At a spacing of {papers_spacing} m")
    for ranks in 8, 100:
        result = run(PLANT, f"spacing={spacing}", "time.duration=0.02", "output={}",
                     "checkpoint={}", ranks=ranks, threads=1)
        share = result["halo_particles"] / result["particles"]
        print_row(f"{ranks}", f"{result['particles']:,.0f}", f"{result['halo_particles']:,.0f}",
                  f"{share:.1%}", f"{share * papers_spacing / spacing:.1%}")


STUDIES: dict[str, Callable[[int], None]] = {
    f"scale_{study.__name__}": study
    for study in (particles, dry_land, cells, idle_cells, two_ranks, balance, halos)}
