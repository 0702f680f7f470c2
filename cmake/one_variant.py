"""Keeps one command for each file in a compile_commands.json, so clang-tidy reads it once."""

import json
import re
import sys
from pathlib import Path


def main(path: Path) -> None:
    commands = json.loads(path.read_text())
    commands.sort(key=lambda entry: "KERNEL_VARIANT=avx2" in entry["command"])
    kept = json.dumps(list({entry["file"]: entry for entry in commands}.values()))
    path.write_text(re.sub(r" -m(move|store)-max=\d+", "", kept))  # which only GCC knows


if __name__ == "__main__":
    main(Path(sys.argv[1]))
