"""What a benchmark's hot kernels ask of the processor, counted by running them in Callgrind."""

import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from running import PROGRAM, run
from works import Work

LINE = 64
CACHE = 1 << 19  # a core's own, which the benchmarks overflow
ONLY_MOVES_DATA = re.compile("mov|broadcast|insert|extr|pinsr|perm|shuf|unpck|pack|align|gather"
                             "|zero")


@dataclass(frozen=True)
class Demand:
    """For each update."""

    instructions: float
    operations: float
    traffic: float


def operations_in(mnemonic: str, operands: str) -> int:
    """One for each 32 bits that an AVX instruction computes, and two for a multiply-add."""
    if ONLY_MOVES_DATA.search(mnemonic):
        return 0
    is_scalar = not mnemonic.startswith("vp") and re.search("s[sd]($|2)", mnemonic)
    lanes = 1 if is_scalar else 8 if "%ymm" in operands else 4
    return lanes * (2 if re.match("vfn?m(add|sub)", mnemonic) else 1)


@cache
def operations_by_address() -> dict[int, int]:
    listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", PROGRAM], text=True)
    return {int(address, 16): operations_in(mnemonic, operands)
            for address, mnemonic, operands in re.findall(r"^ *(\w+):\t(v\w+)(.*)", listing, re.M)}


def read_events(profile: Path) -> Iterator[tuple[int, dict[str, int]]]:
    """Each instruction of the program itself, with what happened there."""
    names: list[str] = []
    is_own = False
    lines = iter(profile.read_text().splitlines())
    for line in lines:
        if line.startswith("events:"):
            names = line.split()[1:]
        elif line.startswith("ob="):
            is_own = Path(line[3:]) == Path(PROGRAM).resolve()
        elif line.startswith("calls="):
            next(lines)  # the callee's events, which are also listed where they happen
        elif line.startswith("0x") and is_own:
            address, *counts = line.split()
            yield int(address, 16), dict(zip(names, map(int, counts)))


def count_demand(work: Work) -> Demand | None:
    """None where the kernels do not run as AVX2, the widest that Callgrind has."""
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder) / "profile"
        settings = *work.resize(work.gauged_size), *work.fixed, *work.brief
        updates = run(work.case, *settings, threads=1, launcher=[
            "valgrind", f"--log-file={folder}/log",
            "--tool=callgrind", f"--callgrind-out-file={profile}",
            "--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no",
            "--cache-sim=yes", f"--LL={CACHE},16,{LINE}",
            *(f"--toggle-collect={kernel}_avx2" for kernel in work.kernels)])["updates"]
        events = list(read_events(profile))
    weights = operations_by_address()
    operations = sum(weights.get(address, 0) * counts.get("Ir", 0) for address, counts in events)
    misses = sum(counts.get("DLmr", 0) + counts.get("DLmw", 0) for _, counts in events)
    instructions = sum(counts.get("Ir", 0) for _, counts in events)
    totals = instructions, operations, LINE * misses
    return Demand(*(total / updates for total in totals)) if operations else None
