"""Keeps one command for each file in a compile_commands.json, so clang-tidy reads it once."""

import json
import sys
from pathlib import Path


def main(path: Path) -> None:
    commands = json.loads(path.read_text())
    commands.sort(key=lambda entry: "KERNEL_VARIANT=avx2" in entry["command"])
    path.write_text(json.dumps(list({entry["file"]: entry for entry in commands}.values())))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
