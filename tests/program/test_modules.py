"""The files of host/ are modules: none calls another in a circle, and their names do not clash."""

import graphlib
import json
import os
import re
import shlex
import subprocess
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["SPINDRIFT"]).resolve().parent


def name_of(path):
    return Path(path).resolve().relative_to(ROOT).as_posix()


def compilations():
    """The words of the command that compiles each source of the library and the program."""
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    return {name_of(entry["file"]): shlex.split(entry["command"]) for entry in entries
            if re.search(r"CMakeFiles/(engine|spindrift)\.dir/host/", entry["command"])}


def headers(*folders):
    return sorted(name_of(path) for folder in folders for path in (ROOT / folder).rglob("*.h"))


def test_no_files_call_each_other_in_a_circle():
    """By the symbols of the objects, so that tables of settings and of functions count too."""
    source_of = {words[words.index("-o") + 1]: source for source, words in compilations().items()}
    listing = subprocess.check_output(["nm", "-APg", *source_of], cwd=BUILD, text=True)
    home, users = {}, defaultdict(list)
    for path, symbol, kind in (line.split()[:3] for line in listing.splitlines()):
        if kind == "U":
            users[symbol].append(source_of[path[:-1]])
        else:
            home[symbol] = source_of[path[:-1]]
    assert home["spindrift_plot"] and "host/cli/plot.c" in users["spindrift_plot"]
    calls = graphlib.TopologicalSorter()
    for symbol, source in home.items():
        calls.add(source, *users[symbol])
    calls.prepare()  # raises CycleError, which lists the circle


def test_all_headers_can_be_included_together():
    words = compilations()["host/plot/plot.c"]
    process = subprocess.run(
        [*words[:words.index("-o")], "-Werror", "-fsyntax-only", "-x", "c", "-"], cwd=BUILD,
        input="".join(f'#include "{ROOT / name}"\n' for name in headers("host")),
        capture_output=True, text=True)
    assert process.returncode == 0, process.stderr


def test_no_two_headers_define_one_type():
    """This also reaches the headers that only kernels include."""
    homes = defaultdict(set)
    for header in headers("host", "kernels"):
        text = (ROOT / header).read_text()
        for name in re.findall(r"^(?:\}|typedef .*\}) (\w+);", text, re.M):
            homes[name].add(header)
    assert homes["Table"] == {"host/case/table.h"}
    assert {name: found for name, found in homes.items() if len(found) > 1} == {}
